-- list_own_tables(): the watched tables that the calling transaction has written, through cascades
-- and triggers too; null if the log cannot tell.

create or replace function transparent_cache.list_own_tables() returns bigint[]
language plpgsql stable security definer
set search_path = pg_catalog, pg_temp set enable_seqscan = off set jit = off set lock_timeout = '100ms'
as $$
declare
  own xid8 := pg_current_xact_id_if_assigned();
begin
  return (
    select array(select distinct l.rel::bigint from transparent_cache.log l where l.xid = own)
    from transparent_cache.get_state() s
    where own is null or own > s.blind_below);
end
$$;
