-- Watches these tables, and the tables under these views.
with recursive named(rel) as (
  select to_regclass(name)::oid from unnest(array[
    :names
  ]::text[]) name
  union
  select d.refobjid
  from named
  join pg_rewrite w on w.ev_class = named.rel
  join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = w.oid
    and d.refclassid = 'pg_class'::regclass)
select transparent_cache.watch_table(c.oid)
from named join pg_class c on c.oid = named.rel
where c.relkind in ('r', 'p');
