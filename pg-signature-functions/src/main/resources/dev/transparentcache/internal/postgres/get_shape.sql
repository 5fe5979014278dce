-- get_shape(rel): a hash of everything about a table that its capture function relies on.

create or replace function transparent_cache.get_shape(rel regclass) returns bigint
language sql stable set search_path = pg_catalog, pg_temp
as $$
  select ('x' || left(md5(rel::oid || coalesce(string_agg(
    format('/%s %I %s %s%s', attnum, attname, atttypid, attgenerated,
      -- As short_text in render_column.
      case when atttypid = 'varchar'::regtype and atttypmod - 4 between 0 and 500 then ' short' end),
    '' order by attnum), '')), 16))
    ::bit(64)::bigint
  from pg_attribute
  where attrelid = rel and attnum > 0 and not attisdropped
$$;
