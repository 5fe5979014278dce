-- Those of the given LIKE patterns, for tables and for columns, that match nothing.
with named(rel, name) as materialized (
  select c.oid, pg_catalog.lower(spelling collate "default")
  from pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = c.relnamespace,
    pg_catalog.unnest(array[c.relname::text, n.nspname || '.' || c.relname]) spelling
  where c.oid >= 16384 and c.relkind in ('r', 'p', 'v'))
select pattern from pg_catalog.unnest(?::text[]) pattern where not exists (select from named where name like pattern)
union all
select pattern from pg_catalog.unnest(?::text[]) pattern where not exists (
  select from named join pg_catalog.pg_attribute on attrelid = rel
  where name || '.' || pg_catalog.lower(attname::text collate "default") like pattern)
