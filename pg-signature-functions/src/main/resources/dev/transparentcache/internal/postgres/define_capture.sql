-- define_capture(rel, id, columns, compared, hiding, pinned): makes or replaces a table's capture
-- function; list_watched explains the arguments. Null stands for all columns. It needs no lock,
-- because what the old function logs is still true, and a row of another shape means "any row".

create or replace function transparent_cache.define_capture(
  rel regclass, id integer, columns name[], compared name[], hiding text[], pinned boolean) returns void
language plpgsql set search_path = pg_catalog, pg_temp
as $$
declare
  capture constant text := format('transparent_cache.%I()', 'capture_' || id);
  stranger text;
begin
  execute transparent_cache.render_capture(rel, id, columns, compared, hiding, pinned);
  -- It runs as its owner, who must be able to write the log after the caller has lost a role.
  execute format('alter function %s owner to %s', capture,
    (select proowner::regrole from pg_proc where oid = 'transparent_cache.drain_log'::regproc));
  for stranger in
    select 'public' union
    select a.grantee::regrole::text from pg_proc p, aclexplode(p.proacl) a
    where p.oid = capture::regprocedure and a.grantee not in (0, p.proowner)
  loop
    execute format('revoke all on function %s from %s', capture, stranger);
  end loop;
  -- Whoever comes to own the table needs this to add a partition. The function refuses other tables.
  if (select relkind from pg_class where oid = rel) = 'p' then
    execute format('grant execute on function %s to public', capture);
  end if;
end
$$;
