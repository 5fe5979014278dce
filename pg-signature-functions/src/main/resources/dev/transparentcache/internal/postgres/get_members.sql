-- get_members(rel): the tables that a capture function made now would know by oid. That of a
-- partitioned table knows only the table, and looks its partitions up.

create or replace function transparent_cache.get_members(rel regclass) returns oid[]
language sql stable set search_path = pg_catalog, pg_temp
as $$
  select case when relkind = 'p' then array[oid] else array(select f::oid from transparent_cache.list_family(rel) f) end
  from pg_class where oid = rel
$$;
