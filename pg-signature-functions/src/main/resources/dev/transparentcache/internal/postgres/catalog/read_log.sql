-- A row of kind S with this statement's moment, and the change log unless that moment is the given
-- one: then no transaction has ended since. The moment is NULL inside a transaction that has an id,
-- which its own snapshot would count as ended.
with now(moment) as materialized (
  select case when pg_catalog.pg_current_xact_id_if_assigned() is null then pg_catalog.concat(
    pg_catalog.pg_current_snapshot(), '/', pg_catalog.date_part('epoch', pg_catalog.pg_postmaster_start_time()),
    '/', pg_catalog.current_database()) end)
select 'S'::"char", null::xid8, null::oid, null::bigint, null::smallint[], null::smallint[], null::text[], array[moment]
from now
union all
select * from transparent_cache.drain_log(?::text::pg_snapshot, ?)
where ((select moment from now) = ?::text) is not true
