-- trim_log(): gives up the rows of all transactions that had ended at the last mark, once that is 35
-- seconds old, and sets a new mark. The mark is kept here so that short-lived nodes trim too.

create or replace function transparent_cache.trim_log() returns void
language plpgsql security definer
set search_path = pg_catalog, pg_temp set lock_timeout = '200ms' set enable_seqscan = off set jit = off
as $$
declare
  s transparent_cache.state;
  next_mark pg_snapshot := pg_current_snapshot();
begin
  select * into s from transparent_cache.state
  where marked_at < clock_timestamp() - interval '35 seconds'
  for update skip locked;
  if not found then
    return;
  end if;
  update transparent_cache.state set trimmed = s.mark, mark = next_mark, marked_at = clock_timestamp();
  perform transparent_cache.sweep_log();
end
$$;
