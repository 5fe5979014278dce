-- trim_log(seen, of_epoch): deletes the rows of all transactions that are visible in a snapshot.
-- A transaction that stays open holds back no rows but its own.

create or replace function transparent_cache.trim_log(seen pg_snapshot, of_epoch uuid) returns void
language plpgsql security definer
set search_path = pg_catalog, pg_temp set lock_timeout = '1s' set enable_seqscan = off set jit = off
as $$
declare
  before pg_snapshot;
begin
  select trimmed into before from transparent_cache.state where epoch = of_epoch for update skip locked;
  if before is null or pg_snapshot_xmax(seen) <= pg_snapshot_xmax(before) then
    return;
  end if;
  delete from transparent_cache.log
  where (xid >= pg_snapshot_xmax(before) and xid < pg_snapshot_xmax(seen)
         or xid = any (array(select pg_snapshot_xip(before))))
    and pg_visible_in_snapshot(xid, seen);
  update transparent_cache.state set trimmed = seen;
end
$$;
