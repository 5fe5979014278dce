-- Of these names, those under which every relation is a plain table: a write to it runs no code that
-- could write another. With each, the columns whose update may concern more than it names: its primary
-- key and what a foreign key refers to, or all where one is generated. Functions in C are taken not to write.
with code as materialized (
  select p.oid, p.proargtypes[0] as takes from pg_catalog.pg_proc p where p.oid >= 16384 and p.prolang not in (12, 13)),
callers as materialized (
  select d.classid, d.objid
  from (select 'pg_catalog.pg_proc'::pg_catalog.regclass, oid from code
        union all
        select 'pg_catalog.pg_operator'::pg_catalog.regclass, oid from pg_catalog.pg_operator
        where oid >= 16384 and oprcode::pg_catalog.oid in (select oid from code)) callee(catalog, id),
       lateral (select classid, objid from pg_catalog.pg_depend
                where refclassid = callee.catalog and refobjid = callee.id offset 0) d),
tables as materialized (
  select c.oid, c.relname,
         exists (select from pg_catalog.pg_attribute a where a.attrelid = c.oid and a.attgenerated <> '') as generates,
         array(select pg_catalog.unnest((select confkey from pg_catalog.pg_constraint
                                         where oid = g.tgconstraint and confrelid = c.oid))
               from pg_catalog.pg_trigger g where g.tgrelid = c.oid and g.tgconstraint <> 0
               union all
               select pg_catalog.unnest(conkey) from pg_catalog.pg_constraint
               where conrelid = c.oid and contype = 'p') as referenced,
         c.relkind = 'r' and not (c.relhassubclass or c.relhasrules or c.relrowsecurity or t.runs_code)
         and not exists (select from pg_catalog.pg_inherits i where i.inhrelid = c.oid)
         -- Its defaults, checks and indexes.
         and not (exists (select from callers where classid <> 'pg_catalog.pg_trigger'::pg_catalog.regclass)
                  and exists (select from pg_catalog.pg_depend d join callers using (classid, objid)
                              where d.refclassid = c.tableoid and d.refobjid = c.oid and d.deptype in ('a', 'i')
                                and d.classid <> 'pg_catalog.pg_trigger'::pg_catalog.regclass)) as plain
  from pg_catalog.unnest(?::text[]::name[]) asked(name),
       lateral (select *, tableoid from pg_catalog.pg_class where relname = asked.name offset 0) c,
       lateral (
         select coalesce(pg_catalog.bool_or(tgfoid >= 16384 and function !~ '^transparent_cache[.]capture_'
                                            or tgfoid < 16384 and function !~ '^(pg_catalog[.])?"RI_FKey_'), false) as runs_code
         from (select tgfoid, tgfoid::pg_catalog.regproc::text from pg_catalog.pg_trigger where tgrelid = c.oid) g(tgfoid, function)) t)
select relname, pg_catalog.array_remove(pg_catalog.array_agg(a.attname::text), null)
from tables
left join lateral (
  select attname from pg_catalog.pg_attribute
  where attrelid = tables.oid and (generates or attnum = any (referenced)) offset 0) a on true
-- Any statement may reach a domain's check or default, a cast, or an operator that is spelt as equality.
where not exists (
  select from callers
  where classid = any ('{pg_catalog.pg_type,pg_catalog.pg_cast}'::pg_catalog.regclass[]::pg_catalog.oid[])
     or classid = 'pg_catalog.pg_constraint'::pg_catalog.regclass
        and (select contypid <> 0 from pg_catalog.pg_constraint where oid = objid)
     or classid = 'pg_catalog.pg_operator'::pg_catalog.regclass
        and (select oprname = '=' from pg_catalog.pg_operator where oid = objid))
-- A view or a policy may read any table to decide whether an entity exists. So may a function of
  -- its row, which a restriction can call as if it were a column.
  and not exists (
  select from pg_catalog.unnest(?::text[]::name[]) loaded(name),
       lateral (select relkind, relrowsecurity, reltype from pg_catalog.pg_class where relname = loaded.name offset 0) c
  where c.relkind = 'v' or c.relrowsecurity or c.reltype in (select takes from code))
group by relname
having pg_catalog.bool_and(plain)
