-- check_catalog(unchanged_at, rels, routines): a row of kind S with this statement's moment. Two
-- moments are equal only if no transaction has ended between them. The moment is NULL inside a
-- transaction that has an id, which its own snapshot would count as ended.
-- Unless the moment is the given one, that row also has a digest of the relations. It is far cheaper
-- than their fingerprints, and moves when DDL gives one of them other rows. With "routines", rows of
-- kind F follow with the fingerprints, and one of kind W that moves whenever the hidden writers may have.

create or replace function transparent_cache.check_catalog(unchanged_at text, rels oid[], routines name[] default null)
returns setof transparent_cache.report
language plpgsql stable
set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan set enable_seqscan = off set jit = off
as $$
declare
  moment constant text := case when pg_current_xact_id_if_assigned() is null then pg_current_snapshot()::text end;
  result transparent_cache.report;
begin
  result.kind := 'S';
  result.new_image := array[moment];
  if moment = unchanged_at then
    return next result;
    return;
  end if;

  select coalesce(sum(hashtext(concat(c.xmin,
    case when c.relhasrules then (select max(w.xmin::text) from pg_rewrite w where w.ev_class = c.oid) end,
    case when c.relhassubclass then (select sum(hashtext(i.xmin::text)) from pg_inherits i where i.inhparent = c.oid) end))), 0)
  into result.shape
  from pg_class c where c.oid = any (rels);
  return next result;
  if routines is null then
    return;
  end if;

  return query
    select 'F'::"char", null::xid8, f.rel, f.fingerprint, null::smallint[], null::smallint[], null::text[], array[f.routine::text collate "default"]
    from transparent_cache.list_fingerprints(rels, routines) f;
  result.kind := 'W';
  select coalesce(sum(hashtext(part)), 0) into result.shape from (
    select xmin::text from pg_proc where oid >= 16384 and prorettype <> 'trigger'::regtype
    union all select xmin::text from pg_operator where oid >= 16384
    union all select concat(w.xmin, '/', (select c.xmin from pg_class c where c.oid = w.ev_class))
      from pg_rewrite w where w.oid >= 16384) parts(part);
  return next result;
end
$$;
