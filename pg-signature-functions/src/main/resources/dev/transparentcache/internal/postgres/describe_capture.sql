-- describe_capture(rel): the columns that are logged, compared and hidden, if every write to the
-- table is being captured in its present shape.

create or replace function transparent_cache.describe_capture(rel regclass)
returns table (columns text[], compared text[], hidden text[])
language sql stable security definer set search_path = pg_catalog, pg_temp
as $$
  select w.columns::text[], w.compared::text[], transparent_cache.list_named_columns(w.rel, w.hiding)::text[]
  from transparent_cache.list_watched(rel) w
  where w.pinned is not null and w.shape = transparent_cache.get_shape(w.rel) and transparent_cache.has_triggers(w.rel, w.id)
    and w.members @> transparent_cache.get_members(w.rel)
$$;
