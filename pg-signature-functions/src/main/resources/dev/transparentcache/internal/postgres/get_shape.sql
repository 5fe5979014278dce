-- get_shape(rel): a hash of everything about a table that its capture function relies on.

create or replace function transparent_cache.get_shape(rel regclass) returns bigint
language sql stable set search_path = pg_catalog, pg_temp
as $$
  select ('x' || left(md5(rel::oid || coalesce(string_agg(
    format('/%s %I %s %s', attnum, attname, atttypid, attgenerated), '' order by attnum), '')), 16))
    ::bit(64)::bigint
  from pg_attribute
  where attrelid = rel and attnum > 0 and not attisdropped
$$;
