-- try_unwatch(rel): stops capturing a table's writes. Returns unwatched, or busy or denied as
-- try_watch does. If readers leave no moment to drop the triggers, they are disabled. If writers leave
-- none for that, their function is emptied, and the table is still busy.

create or replace function transparent_cache.try_unwatch(rel regclass) returns text
language plpgsql set search_path = pg_catalog, pg_temp set lock_timeout = '200ms' set client_min_messages = warning
as $$
declare
  entry record;
  outcome text := 'unwatched';
begin
  if not pg_has_role((select relowner from pg_class where oid = rel), 'usage') then
    return 'denied';
  end if;
  perform pg_advisory_xact_lock(hashtext('transparent_cache'));
  select * into entry from transparent_cache.list_watched(rel);
  if entry.id is null then
    return 'unwatched';
  end if;

  set local lock_timeout = '1ms';
  if transparent_cache.try_lock(rel, true) then
    execute format('drop function transparent_cache.%I() cascade', 'capture_' || entry.id);
  elsif entry.pinned is null and not transparent_cache.has_triggers(rel, entry.id) then
    return 'unwatched';
  elsif transparent_cache.try_lock(rel, false) then
    perform transparent_cache.set_triggers(rel, entry.id, false, false);
    perform transparent_cache.define_capture(rel, entry.id, '{}', '{}', entry.hiding, null);
  elsif entry.pinned is null then
    return 'busy';
  else
    -- With no members, watching again waits for the writers that went unlogged. Not being a security
    -- definer moves the table's fingerprint.
    execute format('create or replace function transparent_cache.%I() returns trigger language plpgsql as %L',
      'capture_' || entry.id,
      '-- ' || json_build_object('rel', rel::oid, 'id', entry.id, 'columns', '{}'::name[], 'compared', '{}'::name[],
        'hiding', entry.hiding, 'shape', entry.shape, 'members', '{}'::oid[], 'pinned', null)
      || chr(10) || 'begin return null; end');
    outcome := 'busy';
  end if;
  -- A node checks the catalog when it drains this, which is no later than it would drain a write.
  insert into transparent_cache.log values (pg_current_xact_id(), 0, rel, '*');
  delete from transparent_cache.needs n where n.rel = try_unwatch.rel;
  return outcome;
exception when lock_not_available then
  return 'busy';
end
$$;
