-- review_tables(needed, keep, excluding, hiding): notes that a node wants these tables watched for
-- this much longer. Returns the watched tables that are unwanted, because they are idle, excluded or
-- unfit, and those that lack a pattern of columns to hide.

create or replace function transparent_cache.review_tables(needed oid[], keep interval, excluding text[], hiding text[])
returns table (rel oid, unwanted boolean)
language plpgsql security definer
set search_path = pg_catalog, pg_temp set lock_timeout = '200ms' set jit = off
as $$
#variable_conflict use_column
begin
  return query
  with watched as materialized (select * from transparent_cache.list_watched()),
  forgotten as (delete from transparent_cache.needs where rel not in (select rel from watched)),
  noted as (
    insert into transparent_cache.needs as n
    select rel, now() + keep from watched
    where rel = any (needed) or rel not in (select rel from transparent_cache.needs)
    order by rel
    on conflict (rel) do update set until = excluded.until where n.until < excluded.until),
  judged as materialized (
    select w.*, transparent_cache.get_obstacle(w.rel, excluding) is not null or w.pinned is null
      or (not w.pinned and w.rel <> all (needed) and n.until < now()) is true as unwanted
    from watched w left join transparent_cache.needs n on n.rel = w.rel)
  select rel::oid, unwanted from judged
  where unwanted or not hiding @> review_tables.hiding;
end
$$;
