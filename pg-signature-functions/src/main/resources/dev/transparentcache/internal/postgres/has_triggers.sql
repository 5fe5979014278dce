-- has_triggers(rel, id): whether every write to a table fires its capture function. Row triggers
-- that always fire will do for any table.

create or replace function transparent_cache.has_triggers(rel regclass, id integer) returns boolean
language sql stable set search_path = pg_catalog, pg_temp
as $$
  select bool_and(actual = wanted) or bool_and(by_statement or actual = 'A')
  from transparent_cache.list_triggers(rel, id)
$$;
