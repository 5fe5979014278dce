-- With pg_catalog as the search_path, a view's definition names the schema of every table.
select c.relname, c.oid::regclass::text, transparent_cache.get_shape(c.oid),
  case when c.relkind = 'v' and set_config('search_path', 'pg_catalog', true) is not null
    then pg_get_viewdef(c.oid) end,
  case
    when c.oid < 16384 then 'a system catalog'
    when c.relpersistence = 't' then 'a temporary table'
    when c.relkind = 'm' then 'a materialized view'
    when c.relkind not in ('r', 'p', 'v', 'f') then 'not a table'
    when c.relnamespace = 'transparent_cache'::regnamespace then 'part of the cache'
    else transparent_cache.get_obstacle(c.oid, ?::text[])
  end,
  c.relkind = 'r' and c.relhassubclass, :types
from pg_class c
where c.oid = ?::bigint::oid
