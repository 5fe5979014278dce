-- The owner of the schema transparent_cache, if nothing shows that it may be trusted with what a node
-- runs. It may if it is a superuser or one of the caller's roles, or acts for the owner of the
-- database or of a table in the given schemas.
select r.rolname
from pg_catalog.pg_namespace n join pg_catalog.pg_roles r on r.oid = n.nspowner
where n.nspname = 'transparent_cache' and not r.rolsuper and r.rolname <> current_user
  and (pg_catalog.current_setting('is_superuser') = 'on' or not pg_catalog.pg_has_role(r.oid, 'member'))
  and not exists (select from pg_catalog.pg_database d
                  where d.datname = pg_catalog.current_database() and pg_catalog.pg_has_role(r.oid, d.datdba, 'member'))
  and not exists (select from pg_catalog.pg_class c join pg_catalog.pg_namespace s on s.oid = c.relnamespace
                  where s.nspname = any (?::text[]) and s.oid <> n.oid and c.relkind in ('r', 'p')
                    and pg_catalog.pg_has_role(r.oid, c.relowner, 'member'))
