-- get_watched_columns(rel): the columns in a table's images; null unless every write to the table
-- is being captured in its present shape.

create or replace function transparent_cache.get_watched_columns(rel regclass) returns text[]
language sql stable security definer set search_path = pg_catalog, pg_temp
as $$
  select columns from transparent_cache.describe_capture(rel)
$$;
