-- list_neighbour_keys(since, index, depth, max_rows, max_ties): what drain_log has for the index's
-- table. Each row that took a new place in the index is followed by the primary keys of the rows
-- that tie with it (kind =), of those with the next lower value (<) and the next higher one (>), at
-- most max_ties of each. One snapshot covers it all. A row of kind * means that it is incomplete.

create or replace function transparent_cache.list_neighbour_keys(
  since pg_snapshot, index regclass, depth integer, max_rows integer, max_ties integer)
returns setof transparent_cache.report
language plpgsql stable
set search_path = pg_catalog, pg_temp set lock_timeout = '1ms' set row_security = off
set enable_seqscan = off set enable_bitmapscan = off set jit = off
set timezone = 'UTC' set datestyle = 'ISO, YMD' set extra_float_digits = 3
set intervalstyle = 'postgres' set bytea_output = 'hex' set lc_monetary = 'C'
as $$
declare
  max_places constant integer := 200;
  i record;
  change transparent_cache.report;
  result transparent_cache.report;
  last_value constant text := format('$1[%s]', depth);
  scan text;
  place text[];
  places integer := 0;
  bytes_left integer := 4 * 1024 * 1024;
begin
  i := transparent_cache.describe_index(index, depth);
  scan := format($sql$
    (select '=', %1$s %2$s and %3$s limit %8$s)
    union all (select * from (select '<', %1$s %2$s and %4$s order by %5$s fetch first row with ties) l limit %8$s)
    union all (select * from (select '>', %1$s %2$s and %6$s order by %7$s fetch first row with ties) r limit %8$s)$sql$,
    i.key_image, i.source, format(i.compare, '=', last_value),
    format(i.compare, '<', last_value), i.descending, format(i.compare, '>', last_value), i.ascending, max_ties);

  for change in select * from transparent_cache.drain_log(since, max_rows, i.rel) loop
    return next change;
    continue when not (change.kind = 'I' or change.kind = 'U' and change.changed && (i.attnums || i.key_attnums));
    places := places + 1;
    place := array(select change.new_image[array_position(change.columns, a)] from unnest(i.attnums) a);
    if places > max_places or not change.columns @> i.attnums or chr(1) = any (place) then
      raise program_limit_exceeded;
    end if;
    for result.kind, result.new_image in execute scan using place loop
      bytes_left := bytes_left - pg_column_size(result.new_image);
      if bytes_left < 0 then
        raise program_limit_exceeded;
      end if;
      return next result;
    end loop;
  end loop;
  if places > 0 then
    perform transparent_cache.check_unrewritten(i.rel);
  end if;
exception when others then
  result.kind := '*';
  return next result;
end
$$;
