-- The relation that a name means in a list of schemas, with its fingerprint under the same snapshot.
select r.oid::bigint, f.fingerprint
from (select c.oid
      from pg_catalog.unnest(?::text[]) with ordinality s(name, place)
      join pg_catalog.pg_namespace n on n.nspname = s.name::name
      join pg_catalog.pg_class c on c.relnamespace = n.oid and c.relname = ?::name
      order by s.place limit 1) r,
  transparent_cache.list_fingerprints(array[r.oid], '{}') f
where f.rel = r.oid
