-- get_state(): the state of the log, or no row if the log may have a gap: the server restarted or
-- crashed, the database is a copy, the triggers are asleep or about to be, or the log was emptied.

create or replace function transparent_cache.get_state()
returns table (server text, epoch uuid, blind_below xid8, trimmed pg_snapshot)
language sql stable
as $$
  select s.server, s.epoch, s.blind_below, s.trimmed
  from transparent_cache.state s
  where s.server = transparent_cache.get_server()
    and s.location = pg_catalog.pg_relation_filepath('transparent_cache.state')
    and s.awake_until > pg_catalog.date_part('epoch', pg_catalog.clock_timestamp())
    and s.awake_until <= pg_catalog.pg_sequence_last_value('transparent_cache.awake_until')
    and exists (select from transparent_cache.log l where l.xid = '0')
$$;
