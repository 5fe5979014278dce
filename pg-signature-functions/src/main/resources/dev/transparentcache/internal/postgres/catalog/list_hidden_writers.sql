-- How a volatile user function can run without a call that looks like a user's. Kind v is a view
-- that leads to one or locks rows, and o an operator; f is a function or aggregate, whose name may be that of a
-- built-in one; r is a function that takes a row, so that row.name calls it.

-- A recursion's estimated cost would have the query compiled at each check.
select pg_catalog.set_config('jit', 'off', true), pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
with recursive writer(catalog, id) as (
  select 'pg_proc'::regclass::oid, oid from pg_proc
  where oid >= 16384 and provolatile = 'v' and prorettype <> 'trigger'::regtype
  union
  select 'pg_class'::regclass::oid, ev_class from pg_rewrite where oid >= 16384 and ev_action::text like '%:hasForUpdate true%'
  union
  select dependent.* from writer, lateral (
    -- A view depends on things through its rule.
    select case when w.oid is null then d.classid else 'pg_class'::regclass::oid end,
      coalesce(w.ev_class, d.objid)
    from pg_depend d
    left join pg_rewrite w on d.classid = w.tableoid and w.oid = d.objid
    where d.refclassid = writer.catalog and d.refobjid = writer.id
      and d.classid = any ('{pg_proc,pg_operator,pg_rewrite}'::regclass[]::oid[])
    offset 0) dependent)
select named.* from writer, lateral (
  select 'v', relname from pg_class where tableoid = catalog and oid = id
  union all
  select 'o', oprname from pg_operator where tableoid = catalog and oid = id
  union all
  select case when (select typtype in ('c', 'd', 'p') from pg_type t where t.oid = proargtypes[0])
    then 'r' else 'f' end, proname
  from pg_proc where tableoid = catalog and oid = id
  offset 0) named
