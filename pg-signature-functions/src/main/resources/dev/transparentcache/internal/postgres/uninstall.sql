-- uninstall(): removes the triggers and this schema. It gives up with 55P03 rather than keep
-- writers waiting behind it; call it again then.

create or replace function transparent_cache.uninstall() returns void
language plpgsql
set search_path = pg_catalog, pg_temp set lock_timeout = '100ms' set client_min_messages = warning
as $$
declare
  capture regprocedure;
begin
  -- Tables before the log, which is the order in which writers lock them.
  for capture in
    select oid from pg_proc
    where pronamespace = 'transparent_cache'::regnamespace and prorettype = 'trigger'::regtype
  loop
    execute format('drop function %s cascade', capture);
  end loop;
  drop schema transparent_cache cascade;
end
$$;
