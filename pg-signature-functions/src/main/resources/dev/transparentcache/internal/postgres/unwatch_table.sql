-- unwatch_table(rel): stops capturing a table's writes. It fails with 55P03 rather than wait.

create or replace function transparent_cache.unwatch_table(rel regclass) returns void
language sql set search_path = pg_catalog, pg_temp
as $$
  select transparent_cache.require_done(transparent_cache.try_unwatch(rel), rel)
$$;
