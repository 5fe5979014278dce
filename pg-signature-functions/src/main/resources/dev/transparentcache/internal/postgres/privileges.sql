-- Only the owner may read the log or call a function, whatever the default privileges say.
-- Capture functions keep PUBLIC's EXECUTE: creating a partition needs it, and without USAGE on the
-- schema nobody can name them.

do $$
declare
  entry record;
begin
  for entry in
    select distinct 'table ' || c.oid::regclass as object, a.grantee
    from pg_class c, aclexplode(c.relacl) a
    where c.relnamespace = 'transparent_cache'::regnamespace and a.grantee <> c.relowner
    union
    select 'function ' || p.oid::regprocedure, 0
    from pg_proc p
    where p.pronamespace = 'transparent_cache'::regnamespace and p.prorettype <> 'trigger'::regtype
    union
    select 'schema transparent_cache', 0
  loop
    execute format('revoke all on %s from %s', entry.object,
      case entry.grantee when 0 then 'public' else entry.grantee::regrole::text end);
  end loop;
end
$$;
