-- Operators, and the user-defined types of casts, behind which user code runs.
with user_code as (
  select p.oid from pg_proc p
  where p.oid >= 16384 and not (p.provolatile = 'i' and exists (
    select from pg_depend d where d.classid = 'pg_proc'::regclass and d.objid = p.oid and d.deptype = 'e')))
select oprname::text from pg_operator where oid >= 16384 and oprcode::oid in (table user_code)
union
select t.typname::text
from pg_cast c join pg_type t on t.oid = case when c.casttarget >= 16384 then c.casttarget else c.castsource end
where c.oid >= 16384 and c.castfunc in (table user_code)
