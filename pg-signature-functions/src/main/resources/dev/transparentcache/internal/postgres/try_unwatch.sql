-- try_unwatch(rel): stops capturing a table's writes. Returns unwatched, or busy or denied as
-- try_watch does. If readers leave no moment to drop the triggers, they are disabled.

create or replace function transparent_cache.try_unwatch(rel regclass) returns text
language plpgsql set search_path = pg_catalog, pg_temp set lock_timeout = '200ms' set client_min_messages = warning
as $$
declare
  entry record;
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
  elsif entry.pinned is null then
    return 'unwatched';
  elsif transparent_cache.try_lock(rel, false) then
    perform transparent_cache.set_triggers(rel, entry.id, false, false);
    perform transparent_cache.define_capture(rel, entry.id, '{}', '{}', entry.hiding, null);
  else
    return 'busy';
  end if;
  -- A node checks the catalog when it drains this, which is no later than it would drain a write.
  insert into transparent_cache.log values (pg_current_xact_id(), 0, rel, '*');
  delete from transparent_cache.needs n where n.rel = try_unwatch.rel;
  return 'unwatched';
exception when lock_not_available then
  return 'busy';
end
$$;
