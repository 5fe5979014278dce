-- Over all functions of one name: is one of them user code, volatile, stable, or an aggregate?
-- An extension's immutable functions count as built in.
select coalesce(bool_or(p.oid >= 16384 and not (p.provolatile = 'i' and exists (
    select from pg_depend d where d.classid = 'pg_proc'::regclass and d.objid = p.oid and d.deptype = 'e'))), false),
  coalesce(bool_or(p.provolatile = 'v'), false),
  coalesce(bool_or(p.provolatile = 's'), false),
  coalesce(bool_or(p.prokind = 'a'), false)
from pg_proc p
where p.proname = ?::name and p.pronamespace <> 'transparent_cache'::regnamespace
