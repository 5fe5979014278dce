-- drain_log(since, max_rows, of_table): the update signatures of all transactions that are visible
-- now and were not in the snapshot "since", for one table or all.
-- The first row, of kind H, has the caller's own transaction id. Its new_image holds the snapshot,
-- and if the log is complete the server, the epoch, blind_below and trimmed.
-- Past 8 MB, rows come as kind * without their values.
-- Past max_rows, a row of kind * without an xid follows for each table that changed.
create or replace function transparent_cache.drain_log(
  since pg_snapshot, max_rows integer, of_table oid default null)
returns setof transparent_cache.report
language plpgsql stable security definer
set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan set lock_timeout = '100ms'
set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  max_bytes constant integer := 8 * 1024 * 1024;
  max_scanned constant integer := 100000;
  reported integer;
  tables oid[];
begin
  if since is null or since::text = pg_current_snapshot()::text and pg_current_xact_id_if_assigned() is null then
    -- No transaction has ended since.
    return query
      select 'H'::"char", pg_current_xact_id_if_assigned(), null::oid, null::bigint,
        null::smallint[], null::smallint[], null::text[],
        pg_current_snapshot()::text || (
          select array[s.server, s.epoch::text, s.blind_below::text, s.trimmed::text]
          from transparent_cache.get_state() s);
    return;
  end if;

  -- One statement, because starting one costs more than reading a few rows.
  return query
    select 'H'::"char", pg_current_xact_id_if_assigned(), null::oid, null::bigint,
      null::smallint[], null::smallint[], null::text[],
      pg_current_snapshot()::text || (
        select array[s.server, s.epoch::text, s.blind_below::text, s.trimmed::text]
        from transparent_cache.get_state() s)
    union all
    select case when fits then kind else '*' end, xid, rel, shape, case when fits then changed end,
      case when fits then columns end, case when fits then old_image end, case when fits then new_image end
    -- The size is about that in a node's memory.
    from (select *, sum(coalesce(octet_length(array_to_string(old_image || new_image, ''))
            + 64 * cardinality(old_image || new_image), 0) + coalesce(4 * cardinality(changed), 0))
          over (rows unbounded preceding) <= max_bytes as fits
      from (select * from transparent_cache.log where xid >= pg_snapshot_xmax(since)
        union all
        select * from transparent_cache.log where xid = any (array(select pg_snapshot_xip(since)))) l
      where of_table is null or l.rel = of_table
      limit max_rows) l;
  get diagnostics reported = row_count;

  if reported > max_rows then
    select count(*), array_agg(distinct l.rel) into reported, tables
    from (select rel from transparent_cache.log where xid >= pg_snapshot_xmax(since)
      union all
      select rel from transparent_cache.log where xid = any (array(select pg_snapshot_xip(since)))
      limit max_scanned) l;
    if reported = max_scanned then
      tables := tables || array(select w.rel::oid from transparent_cache.list_watched() w);
    end if;
    return query
      select distinct '*'::"char", null::xid8, t, 0::bigint, null::smallint[], null::smallint[], null::text[], null::text[]
      from unnest(tables) t
      where of_table is null or t = of_table;
  end if;
end
$$;
