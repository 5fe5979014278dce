-- release_tables(rels, notice): a node no longer wants these tables watched. They are unwanted after
-- the notice, unless review_tables is told before then that another node needs them.
-- Returns whether the need for any table will lapse that soon.

create or replace function transparent_cache.release_tables(rels oid[], notice interval) returns boolean
language plpgsql security definer
set search_path = pg_catalog, pg_temp set lock_timeout = '200ms' set jit = off
as $$
begin
  insert into transparent_cache.needs as n
  select distinct r, now() + notice from unnest(rels) r order by r
  on conflict (rel) do update set until = excluded.until where n.until > excluded.until;
  return exists (select from transparent_cache.needs where until between now() and now() + notice);
end
$$;
