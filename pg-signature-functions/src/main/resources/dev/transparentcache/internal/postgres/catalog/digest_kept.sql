-- A row of kind K, which adds to check_catalog's digest for the tables whose results are kept current.
-- These changes alter what their logged rows mean: a trigger that is enabled twice over, an enum's
-- label, and a partition at any depth.
select 'K'::"char", null, null, pg_catalog.sum(pg_catalog.hashtext(xmin_of::text)), null, null, null, null
from (select ?::bigint[]::oid[]) kept(rels), lateral (
  select xmin from pg_catalog.pg_trigger where tgrelid = any (rels)
  union all select xmin from pg_catalog.pg_enum
  union all select xmin from pg_catalog.pg_inherits
    where exists (select from pg_catalog.pg_inherits where inhparent = any (rels))) parts(xmin_of)
