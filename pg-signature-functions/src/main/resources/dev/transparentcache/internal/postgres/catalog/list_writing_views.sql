-- Views that call a volatile user function, directly or through other views: reading one may write.
with recursive writing(rel) as (
  select w.ev_class
  from pg_catalog.pg_proc p
  join pg_catalog.pg_depend d on d.refclassid = 'pg_catalog.pg_proc'::regclass and d.refobjid = p.oid
    and d.classid = 'pg_catalog.pg_rewrite'::regclass
  join pg_catalog.pg_rewrite w on w.oid = d.objid
  where p.oid >= 16384 and p.provolatile = 'v'
  union
  select w.ev_class
  from writing
  join pg_catalog.pg_depend d on d.refclassid = 'pg_catalog.pg_class'::regclass and d.refobjid = rel
    and d.classid = 'pg_catalog.pg_rewrite'::regclass
  join pg_catalog.pg_rewrite w on w.oid = d.objid)
select c.relname from writing join pg_catalog.pg_class c on c.oid = rel
