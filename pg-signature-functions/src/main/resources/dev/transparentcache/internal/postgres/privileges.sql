-- Only the owner may use a table or call a function, whatever the default privileges say. A role
-- that was given USAGE and drain_log is a node's, and has the functions that nodes call.
-- define_capture sees to the capture functions.

do $$
declare
  owner constant oid := (select proowner from pg_proc where oid = 'transparent_cache.drain_log'::regproc);
  nodes constant regrole[] := array(
    select a.grantee from pg_namespace n, aclexplode(n.nspacl) a
    where n.nspname = 'transparent_cache' and a.privilege_type = 'USAGE' and a.grantee not in (0, owner)
    intersect
    select a.grantee from pg_proc p, aclexplode(p.proacl) a where p.oid = 'transparent_cache.drain_log'::regproc);
  entry record;
  node regrole;
begin
  for entry in
    select 'table ' || c.oid::regclass as object, a.grantee
    from pg_class c, aclexplode(c.relacl) a
    where c.relnamespace = 'transparent_cache'::regnamespace and a.grantee not in (c.relowner, owner)
    union
    select 'function ' || p.oid::regprocedure, a.grantee
    from pg_proc p, aclexplode(coalesce(p.proacl, acldefault('f', p.proowner))) a
    where p.pronamespace = 'transparent_cache'::regnamespace and a.grantee <> p.proowner and p.prosrc not like '-- {%'
    union
    select 'schema transparent_cache', 0
  loop
    execute format('revoke all on %s from %s cascade', entry.object,
      case entry.grantee when 0 then 'public' else entry.grantee::regrole::text end);
  end loop;
  foreach node in array nodes loop
    execute format('grant execute on function %s to %s', $list$:functions$list$, node);
  end loop;
end
$$;
