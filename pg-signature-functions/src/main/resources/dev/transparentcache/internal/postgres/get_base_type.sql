-- get_base_type(type): the type under any domains.

create or replace function transparent_cache.get_base_type(type oid) returns oid
language sql stable set search_path = pg_catalog, pg_temp
as $$
  with recursive chain as (
    select oid, typbasetype from pg_type where oid = type
    union all
    select t.oid, t.typbasetype from chain c join pg_type t on t.oid = c.typbasetype)
  select oid from chain where typbasetype = 0
$$;
