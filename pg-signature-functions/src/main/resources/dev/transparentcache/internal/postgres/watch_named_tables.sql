-- Applies the exclusions to what is watched already.
select case when transparent_cache.get_obstacle(rel, :excluded) is not null then transparent_cache.unwatch_table(rel)
  else transparent_cache.require_done(transparent_cache.try_watch(rel, '{}', '{}', :hiding, false), rel) end
from transparent_cache.list_watched()
where transparent_cache.get_obstacle(rel, :excluded) is not null
  or pinned is not null and not hiding @> :hiding;

-- Watches these tables, and the tables under these views.
with recursive named(rel) as (
  select to_regclass(name)::oid from unnest(:names) name
  union
  select d.refobjid
  from named
  join pg_rewrite w on w.ev_class = named.rel
  join pg_depend d on d.classid = 'pg_rewrite'::regclass and d.objid = w.oid
    and d.refclassid = 'pg_class'::regclass)
select transparent_cache.require_done(transparent_cache.try_watch(c.oid, null, null, :hiding, true), c.oid)
from named join pg_class c on c.oid = named.rel
where c.relkind in ('r', 'p') and transparent_cache.get_obstacle(c.oid, :excluded) is null;
