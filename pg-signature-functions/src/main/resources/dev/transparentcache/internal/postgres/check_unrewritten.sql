-- check_unrewritten(rel): fails if the table was truncated or rewritten after the caller's snapshot
-- was taken, because it then looks empty under that snapshot. Call it after reading the table.

create or replace function transparent_cache.check_unrewritten(rel regclass) returns void
language plpgsql stable set search_path = pg_catalog, pg_temp
as $$
declare
  c record;
begin
  select relfilenode, relhassubclass into strict c from pg_class where oid = rel;
  if c.relfilenode <> pg_relation_filenode(rel) then
    raise object_not_in_prerequisite_state;
  end if;
  if c.relhassubclass then
    perform transparent_cache.check_unrewritten(inhrelid) from pg_inherits where inhparent = rel;
  end if;
end
$$;
