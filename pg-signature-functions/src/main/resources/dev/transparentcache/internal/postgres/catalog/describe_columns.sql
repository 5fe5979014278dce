select a.attnum, a.attname,
  -- An inheritance child need not share the constraint, and old rows need not meet a NOT VALID one.
  a.attnotnull
    and not exists (select from pg_class where oid = a.attrelid and relkind = 'r' and relhassubclass)
    and not exists (select from pg_constraint where conrelid = a.attrelid and contype = 'n' and not convalidated),
  a.attgenerated = 'v', t.oid::bigint, t.typname,
  t.typtype = 'c' or exists (select from pg_type e where e.oid = t.typelem and e.typtype = 'c'),
  array(select enumlabel::text from pg_enum where enumtypid = t.oid order by enumsortorder),
  case when o.collisdeterministic and getdatabaseencoding() = 'UTF8' then o.oid::regcollation::text end,
  -- The columns that name a locale differ between server versions.
  (select case when provider = 'b' then 'C' when provider = 'c' then locale end
   from (select o.collprovider::text, o.collcollate::text where o.collprovider <> 'd'
         union all
         select coalesce(to_jsonb(d) ->> 'datlocprovider', 'c'), d.datcollate::text
         from pg_database d where o.collprovider = 'd' and d.datname = current_database()) l(provider, locale)),
  t.typtype = 'b' and t.typelem = 0 and (t.oid >= 16384 or t.typname in ('inet', 'macaddr', 'macaddr8'))
from pg_attribute a
join pg_type t on t.oid = transparent_cache.get_base_type(a.atttypid)
left join pg_collation o on o.oid = a.attcollation
where a.attrelid = ?::bigint::oid and a.attnum > 0 and not a.attisdropped
order by a.attnum
