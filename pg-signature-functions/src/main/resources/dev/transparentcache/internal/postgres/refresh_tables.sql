-- refresh_tables(): watches again each table that a migration has altered, unless it has become
-- unfit. With install=validate, call it as the tables' owner at the end of every migration.

create or replace function transparent_cache.refresh_tables() returns void
language sql set search_path = pg_catalog, pg_temp
as $$
  select transparent_cache.unwatch_table(w.rel)
  from transparent_cache.list_watched() w
  where transparent_cache.get_obstacle(w.rel) is not null;

  select transparent_cache.require_done(transparent_cache.try_watch(w.rel, added, added, '{}', w.pinned), w.rel)
  from transparent_cache.list_watched() w, lateral (select case when not w.pinned then '{}'::name[] end) a(added)
  where w.pinned is not null and transparent_cache.get_watched_columns(w.rel) is null;
$$;
