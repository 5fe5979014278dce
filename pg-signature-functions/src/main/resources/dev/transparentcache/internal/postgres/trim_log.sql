-- trim_log(): deletes the rows of all transactions that had ended at the last mark, once that is 20
-- seconds old, and sets a new mark. The mark is kept here so that short-lived nodes trim too.
-- A transaction that stays open holds back no rows but its own.

create or replace function transparent_cache.trim_log() returns void
language plpgsql security definer
set search_path = pg_catalog, pg_temp set lock_timeout = '200ms' set enable_seqscan = off set jit = off
as $$
declare
  s transparent_cache.state;
  -- Taken before this transaction has an id, which its own snapshot would count as ended.
  next_mark pg_snapshot := pg_current_snapshot();
begin
  select * into s from transparent_cache.state
  where marked_at < clock_timestamp() - interval '20 seconds'
  for update skip locked;
  if not found then
    return;
  end if;
  delete from transparent_cache.log
  where (xid >= pg_snapshot_xmax(s.trimmed) and xid < pg_snapshot_xmax(s.mark)
         or xid = any (array(select pg_snapshot_xip(s.trimmed))))
    and pg_visible_in_snapshot(xid, s.mark);
  update transparent_cache.state set trimmed = s.mark, mark = next_mark, marked_at = clock_timestamp();
end
$$;
