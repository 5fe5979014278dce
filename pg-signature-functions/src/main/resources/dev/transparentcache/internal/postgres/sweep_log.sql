-- sweep_log(): deletes a batch of the rows that have been trimmed, and says whether more are left.
-- A batch fits any statement_timeout that an application can live with.
-- A transaction that stays open holds back no rows but its own.

create or replace function transparent_cache.sweep_log() returns boolean
language plpgsql security definer
set search_path = pg_catalog, pg_temp set lock_timeout = '200ms'
set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  batch constant integer := 5000;
  trimmed constant pg_snapshot := (select s.trimmed from transparent_cache.state s);
  progress transparent_cache.sweep;
  deleted integer;
  reached xid8;
begin
  insert into transparent_cache.sweep select true, '1', '{}' where not exists (select from transparent_cache.sweep)
  on conflict do nothing;
  select * into progress from transparent_cache.sweep for update skip locked;
  if not found or trimmed is null then
    return false;
  end if;

  -- The second part finds the rows of another server's transactions, which a restore can bring.
  delete from transparent_cache.log where ctid = any (array(
    select ctid from transparent_cache.log
    where xid = any (array(select x from unnest(progress.passed_over) x where pg_visible_in_snapshot(x, trimmed)))
    union all
    select ctid from transparent_cache.log
    where xid >= (select pg_snapshot_xmax(pg_current_snapshot())) and xid <> pg_current_xact_id()
    limit batch));
  get diagnostics deleted = row_count;
  if deleted = batch then
    return true;
  end if;

  with gone as (
    delete from transparent_cache.log where ctid = any (array(
      select ctid from transparent_cache.log
      where xid >= progress.next_xid and xid < pg_snapshot_xmax(trimmed) and pg_visible_in_snapshot(xid, trimmed)
      order by xid limit batch))
    returning xid)
  select count(*), (select xid from gone order by xid desc limit 1) into deleted, reached from gone;
  update transparent_cache.sweep
  set next_xid = case when deleted = batch then reached else pg_snapshot_xmax(trimmed) end,
    passed_over = array(select pg_snapshot_xip(trimmed));
  return deleted = batch;
end
$$;
