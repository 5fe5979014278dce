-- How a volatile user function can run without a call that looks like a user's. Kind v is a view
-- that calls one, directly or through other views; o an operator; f the function's own name, which
-- may be that of a built-in one; and r the name of one that takes a row, so that row.name calls it.
with recursive volatile as (
  select p.oid, p.proname, p.proargtypes[0] as argument from pg_catalog.pg_proc p
  where p.oid >= 16384 and p.provolatile = 'v' and p.prorettype <> 'pg_catalog.trigger'::regtype
), writing(rel) as (
  select w.ev_class
  from volatile p
  join pg_catalog.pg_depend d on d.refclassid = 'pg_catalog.pg_proc'::regclass and d.refobjid = p.oid
    and d.classid = 'pg_catalog.pg_rewrite'::regclass
  join pg_catalog.pg_rewrite w on w.oid = d.objid
  union
  select w.ev_class
  from writing
  join pg_catalog.pg_depend d on d.refclassid = 'pg_catalog.pg_class'::regclass and d.refobjid = rel
    and d.classid = 'pg_catalog.pg_rewrite'::regclass
  join pg_catalog.pg_rewrite w on w.oid = d.objid)
select 'v', (select relname from pg_catalog.pg_class where oid = rel) from writing
union all
select 'o', oprname from pg_catalog.pg_operator where oid >= 16384 and oprcode::oid in (select oid from volatile)
union all
select case when (select typtype in ('c', 'd', 'p') from pg_catalog.pg_type where oid = argument) then 'r' else 'f' end, proname
from volatile
