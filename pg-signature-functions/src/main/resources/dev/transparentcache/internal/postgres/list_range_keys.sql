-- list_range_keys(index, depth, prefix, low, high, ...): the primary keys for a bloom signature.
-- Returns a row of kind H with the snapshot in new_image, then the keys in the range as kind =, and
-- the key just outside each end as < and >. A null bound is open. A row of kind * means failure.
-- With page_rows, the range ends with that many rows and their ties; negative counts from the top.

create or replace function transparent_cache.list_range_keys(
  index regclass, depth integer, prefix text[], low text, low_included boolean,
  high text, high_included boolean, page_rows integer, max_rows integer)
returns setof transparent_cache.report
language plpgsql stable
set search_path = pg_catalog, pg_temp set lock_timeout = '1ms' set row_security = off
set enable_seqscan = off set enable_bitmapscan = off set jit = off
set timezone = 'UTC' set datestyle = 'ISO, YMD' set extra_float_digits = 3
set intervalstyle = 'postgres' set bytea_output = 'hex' set lc_monetary = 'C'
as $$
declare
  i record;
  result transparent_cache.report;
  within text;
  page_end text;
  scan text;
  members integer := 0;
  bytes_left integer := 1024 * 1024;
begin
  result.kind := 'H';
  result.new_image := array[pg_current_snapshot()::text];
  return next result;

  i := transparent_cache.describe_index(index, depth);
  loop
    within := concat(i.source,
      case when low is not null then ' and ' || format(i.compare, case when low_included then '>=' else '>' end, '$2') end,
      case when high is not null then ' and ' || format(i.compare, case when high_included then '<=' else '<' end, '$3') end);
    exit when page_rows = 0;
    execute format('select format(''%%s'', %s) %s order by %s offset %s limit 1', i.last_column, within,
      case when page_rows > 0 then i.ascending else i.descending end, abs(page_rows) - 1)
    into page_end using prefix, low, high;
    exit when page_end is null;
    if page_rows > 0 then
      high := page_end;
      high_included := true;
    else
      low := page_end;
      low_included := true;
    end if;
    page_rows := 0;
  end loop;

  scan := format('(select ''='', %s %s limit %s)', i.key_image, within, max_rows + 1);
  if low is not null then
    scan := scan || format(' union all (select ''<'', %s %s and %s order by %s limit 1)', i.key_image,
      i.source, format(i.compare, case when low_included then '<' else '<=' end, '$2'), i.descending);
  end if;
  if high is not null then
    scan := scan || format(' union all (select ''>'', %s %s and %s order by %s limit 1)', i.key_image,
      i.source, format(i.compare, case when high_included then '>' else '>=' end, '$3'), i.ascending);
  end if;
  for result.kind, result.new_image in execute scan using prefix, low, high loop
    members := members + (result.kind = '=')::integer;
    bytes_left := bytes_left - pg_column_size(result.new_image);
    if members > max_rows or bytes_left < 0 then
      raise program_limit_exceeded;
    end if;
    return next result;
  end loop;
  perform transparent_cache.check_unrewritten(i.rel);
exception when others then
  result.kind := '*';
  return next result;
end
$$;
