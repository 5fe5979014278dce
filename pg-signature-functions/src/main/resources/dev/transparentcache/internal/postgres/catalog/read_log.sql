-- The change log, and a row of kind S with this statement's moment. Two moments are equal only if no
-- transaction has ended between them. The moment is NULL inside a transaction that has an id, which
-- its own snapshot would count as ended.
-- Unless the moment is the given one, that row also has a digest of the given relations. It is far
-- cheaper than their fingerprints, and moves when DDL gives one of them other rows.
with now(moment) as materialized (
  select case when pg_catalog.pg_current_xact_id_if_assigned() is null then pg_catalog.pg_current_snapshot()::text end)
select * from transparent_cache.drain_log(?::text::pg_snapshot, ?)
union all
select 'S', null, null, case when (moment = ?::text) is not true then (
    select coalesce(pg_catalog.sum(pg_catalog.hashtext(pg_catalog.concat(c.xmin,
      case when c.relhasrules then (
        select pg_catalog.max(w.xmin::text) from pg_catalog.pg_rewrite w where w.ev_class = c.oid) end,
      case when c.relhassubclass then (
        select pg_catalog.sum(pg_catalog.hashtext(i.xmin::text)) from pg_catalog.pg_inherits i where i.inhparent = c.oid) end))), 0)
    from pg_catalog.pg_class c where c.oid = any (?::bigint[]::oid[])) end,
  null, null, null, array[moment]
from now
