-- get_server(): tells one run of one database from every other. A dump does not carry it over.

create or replace function transparent_cache.get_server() returns text
language sql stable
as $$
  select pg_catalog.concat(
    extract(epoch from pg_catalog.pg_postmaster_start_time()), '/', pg_catalog.current_database())
$$;
