-- list_joint_rows(since, rel, key_columns, key_types, keys, wanted, indexed, max_rows): one step of
-- a join template. Returns what drain_log has for the table, then as kind C the wanted columns of
-- its current rows with one of the keys. One snapshot covers both, so together they hold every
-- version that such a row has had since "since".
-- The keys lie in a flat array, column by column. A row of kind * means that the answer is
-- incomplete: too many rows or bytes, a table too big to scan without an index, or a lock in the way.

create or replace function transparent_cache.list_joint_rows(
  since pg_snapshot, rel regclass, key_columns name[], key_types oid[], keys text[], wanted name[],
  indexed boolean, max_rows integer)
returns setof transparent_cache.report
language plpgsql stable
set search_path = pg_catalog, pg_temp set lock_timeout = '1ms' set row_security = off
set enable_seqscan = off set jit = off
set timezone = 'UTC' set datestyle = 'ISO, YMD' set extra_float_digits = 3
as $$
declare
  max_scanned_bytes constant bigint := 8 * 1024 * 1024;
  key_count constant integer := cardinality(keys) / cardinality(key_columns);
  result transparent_cache.report;
  image text[] := '{}';
  matched text[] := '{}';
  column_name name;
  reported integer := 0;
  bytes_left integer := 8 * 1024 * 1024;
begin
  return query select * from transparent_cache.drain_log(since, max_rows, rel);

  if not indexed then
    if (select sum(pg_relation_size(f)) from transparent_cache.list_family(rel) f) > max_scanned_bytes then
      raise program_limit_exceeded;
    end if;
  end if;
  foreach column_name in array wanted loop
    image := image || transparent_cache.render_value(format('t.%I', column_name));
  end loop;
  -- Column by column, which may find more rows but is much quicker to plan than a join.
  for i in 1..cardinality(key_columns) loop
    matched := matched || format('t.%I = any ($1[%s:%s]::%s[])',
      key_columns[i], (i - 1) * key_count + 1, i * key_count, format_type(key_types[i], -1));
  end loop;

  result.kind := 'C';
  for result.new_image in execute format(
    'select array[%s] from %s t where %s limit %s',
    array_to_string(image, ', '), rel, array_to_string(matched, ' and '), max_rows + 1)
  using keys
  loop
    reported := reported + 1;
    bytes_left := bytes_left - pg_column_size(result.new_image) - 64 * cardinality(result.new_image);
    if reported > max_rows or bytes_left < 0 then
      raise program_limit_exceeded;
    end if;
    return next result;
  end loop;
  perform transparent_cache.check_unrewritten(rel);
exception when others then
  result.kind := '*';
  return next result;
end
$$;
