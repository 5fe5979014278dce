-- Follows read_log. Unless the moment is the given one, it adds rows of kind F with the fingerprints
-- of relations and routines, and one of kind W that moves whenever the hidden writers may have.
union all
select 'F', null, rel, fingerprint, null, null, null, array[routine::text]
from transparent_cache.list_fingerprints(?::bigint[]::oid[], ?::text[]::name[])
where ((select moment from now) = ?::text) is not true
union all
select 'W', null, null, (
    select coalesce(pg_catalog.sum(pg_catalog.hashtext(part)), 0) from (
      select xmin::text from pg_catalog.pg_proc where oid >= 16384 and prorettype <> 'pg_catalog.trigger'::regtype
      union all select xmin::text from pg_catalog.pg_operator where oid >= 16384
      union all select pg_catalog.concat(w.xmin, '/', (select c.xmin from pg_catalog.pg_class c where c.oid = w.ev_class))
        from pg_catalog.pg_rewrite w where w.oid >= 16384) parts(part)),
  null, null, null, null
where ((select moment from now) = ?::text) is not true
