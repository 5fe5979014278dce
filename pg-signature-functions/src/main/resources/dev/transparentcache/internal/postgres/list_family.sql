-- list_family(rel): a table with its partitions or inheritance children, parents first.

create or replace function transparent_cache.list_family(rel regclass) returns setof regclass
language sql stable set search_path = pg_catalog, pg_temp
as $$
  with recursive family(member) as (
    select rel::oid
    union
    select inhrelid from family join pg_inherits on inhparent = member)
  select member::regclass from family
$$;
