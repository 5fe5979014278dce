-- watch_table(rel, columns): captures every write to a table from now on, with these columns (null
-- for all) added to its images. The caller owns the table. It stays watched until unwatch_table.
-- It hides the columns that any watched table has patterns for.
-- It never queues for a lock, since writers would queue behind it: it fails with 55P03 instead.

create or replace function transparent_cache.watch_table(rel regclass, columns name[] default null)
returns void
language sql set search_path = pg_catalog, pg_temp
as $$
  select transparent_cache.require_done(transparent_cache.try_watch(rel, columns, null,
    array(select distinct unnest(hiding) from transparent_cache.list_watched()), true), rel)
$$;
