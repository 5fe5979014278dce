-- get_obstacle(rel, excluded): why a relation must not be watched, or null. "excluded" has LIKE
-- patterns for list_names.

create or replace function transparent_cache.get_obstacle(rel regclass, excluded text[] default '{}') returns text
language plpgsql stable set search_path = pg_catalog, pg_temp
as $$
declare
  -- A connection compiles the capture function anew for each partition that it writes.
  max_partitions constant integer := 128;
  c record;
begin
  select relkind, relrowsecurity, relhassubclass into c from pg_class where oid = rel;
  if c.relrowsecurity then
    return 'a table with row-level security';
  elsif c.relkind = 'f' then
    return 'a foreign table';
  end if;
  if cardinality(excluded) > 0 then
    if exists (select from transparent_cache.list_names(rel) name where name like any (excluded)) then
      return 'a table that exclude_tables names';
    end if;
  end if;
  if c.relhassubclass then
    return (
      select case when bool_or(m.relkind = 'f') then 'a foreign table'
        when count(*) > max_partitions + 1 then format('a table with more than %s partitions', max_partitions) end
      from transparent_cache.list_family(rel) f join pg_class m on m.oid = f);
  end if;
  return null;
end
$$;
