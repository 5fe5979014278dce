-- send_heartbeat(): keeps the triggers logging for three more minutes, so that the log stops
-- growing when no node is left to trim it. Starts a new epoch if the log may have a gap.
-- It must be the first write of its transaction.

create or replace function transparent_cache.send_heartbeat() returns void
language plpgsql security definer set search_path = pg_catalog, pg_temp set lock_timeout = '1s'
as $$
declare
  until bigint := date_part('epoch', clock_timestamp()) + 180;
begin
  -- This takes the transaction's id, so a writer that found the triggers asleep has a lower one.
  perform setval('transparent_cache.awake_until', until);
  -- The 30 seconds allow for heartbeats that overtake each other and for small clock steps.
  insert into transparent_cache.state as s
  values (true, gen_random_uuid(), transparent_cache.get_server(), until - 30,
    case when exists (select from transparent_cache.watched) then pg_current_xact_id() else '0' end,
    pg_current_snapshot())
  on conflict (single) do update
  set (epoch, server, awake_until, blind_below, trimmed) = (excluded.epoch, excluded.server,
    excluded.awake_until, excluded.blind_below, excluded.trimmed)
  where s.server <> excluded.server or s.awake_until < date_part('epoch', clock_timestamp());

  if found then
    delete from transparent_cache.log;
  else
    update transparent_cache.state set awake_until = until - 30;
  end if;
end
$$;
