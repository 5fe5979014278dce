-- send_heartbeat(): keeps the triggers logging for three more minutes, so that the log stops
-- growing when no node is left to trim it. Starts a new epoch if the log may have a gap.
-- It must be the first write of its transaction.

create or replace function transparent_cache.send_heartbeat() returns void
language plpgsql security definer
set search_path = pg_catalog, pg_temp set lock_timeout = '200ms' set enable_seqscan = off set jit = off
as $$
declare
  until bigint := date_part('epoch', clock_timestamp()) + 180;
  -- These 30 seconds allow for heartbeats that overtake each other and for small clock steps.
  trusted_until bigint := until - 30;
  ended uuid;
  unbroken boolean;
begin
  select (select epoch from transparent_cache.state), exists (select from transparent_cache.get_state())
  into ended, unbroken;
  -- This takes the transaction's id, so a writer that found the triggers asleep has a lower one.
  perform setval('transparent_cache.awake_until', until);

  if unbroken then
    -- Had this call stalled until the triggers slept, the state would have lapsed as well.
    update transparent_cache.state set awake_until = trusted_until
    where awake_until > date_part('epoch', clock_timestamp())
      and single in (select single from transparent_cache.state for update skip locked);
    return;
  end if;

  -- Of nodes that find the same gap, the first starts the epoch.
  insert into transparent_cache.state as s
  values (true, gen_random_uuid(), transparent_cache.get_server(),
    pg_relation_filepath('transparent_cache.state'), trusted_until,
    case when exists (select from pg_trigger where starts_with(tgname, 'transparent_cache_')) then pg_current_xact_id() else '0' end,
    pg_current_snapshot(), pg_current_snapshot(), clock_timestamp())
  on conflict (single) do update
  set (epoch, server, location, awake_until, blind_below, trimmed, mark, marked_at) = (
    excluded.epoch, excluded.server, excluded.location, excluded.awake_until, excluded.blind_below,
    excluded.trimmed, excluded.mark, excluded.marked_at)
  where s.epoch = ended;
  if found then
    insert into transparent_cache.log select '0', 0, 0, 'E' where not exists (select from transparent_cache.log where xid = '0');
    insert into transparent_cache.sweep values (true, '1', '{}')
    on conflict (single) do update set next_xid = '1', passed_over = '{}';
    perform transparent_cache.sweep_log();
  end if;
end
$$;
