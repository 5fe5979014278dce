-- list_names(rel): what a setting can call a table by: its name and those of the tables above and
-- below it, in lower case, with and without the schema.

create or replace function transparent_cache.list_names(rel regclass) returns setof text
language sql stable set search_path = pg_catalog, pg_temp
as $$
  with recursive relative(member) as (
    select transparent_cache.list_family(rel)::oid
    union
    select inhparent from relative join pg_inherits on inhrelid = member)
  select lower(spelling collate "default")
  from relative, pg_class c, pg_namespace n, unnest(array[c.relname::text, n.nspname || '.' || c.relname]) spelling
  where c.oid = member and n.oid = c.relnamespace
$$;
