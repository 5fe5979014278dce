-- list_named_columns(rel, patterns): a table's columns for which "table.column" is LIKE a pattern.

create or replace function transparent_cache.list_named_columns(rel regclass, patterns text[]) returns name[]
language sql stable set search_path = pg_catalog, pg_temp
as $$
  select array(
    select distinct attname from pg_attribute, transparent_cache.list_names(rel) name
    where cardinality(patterns) > 0 and attrelid = rel and attnum > 0 and not attisdropped
      and name || '.' || lower(attname::text collate "default") like any (patterns))
$$;
