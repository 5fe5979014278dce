-- get_format(): the version of this schema's format.

create or replace function transparent_cache.get_format() returns integer
language sql stable security definer set search_path = pg_catalog, pg_temp
as $$
  select max(version) from transparent_cache.format
$$;
