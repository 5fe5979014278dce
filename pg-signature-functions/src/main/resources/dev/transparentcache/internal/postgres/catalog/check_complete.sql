-- Whether the schema holds these functions, and all its tables with all their columns.
select (select count(distinct p.proname) from pg_catalog.pg_proc p
        where p.pronamespace = n.oid and p.proname = any (wanted.functions)) = cardinality(wanted.functions)
  and (select count(*) from pg_catalog.pg_class c
       join (values ('format', 1), ('watched', 8), ('log', 8), ('log_xid', 1), ('state', 9), ('sweep', 3), ('needs', 2),
               ('awake_until', 3), ('noted', 3))
         t(name, width) on c.relname = t.name::name
       where c.relnamespace = n.oid and t.width = (
         select count(*) from pg_catalog.pg_attribute a
         where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped)) = 9
from pg_catalog.pg_namespace n, (values (:functions::name[])) wanted(functions)
where n.nspname = 'transparent_cache'
