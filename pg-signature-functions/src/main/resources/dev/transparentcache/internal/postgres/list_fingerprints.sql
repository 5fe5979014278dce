-- list_fingerprints(rels, routines): a number for each relation and each function name that moves
-- whenever its definition does, and one under the name '' for what all queries depend on.
-- Catalog rows count by their xmin, so a change that was undone again still shows.

create or replace function transparent_cache.list_fingerprints(rels oid[], routines name[])
returns table (rel oid, routine name, fingerprint bigint)
language plpgsql stable
set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan
set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
begin
  return query
  with recursive family(root, member, link) as (
    select r, r, 0 from unnest(rels) r
    union all
    select f.root, i.inhrelid, hashtext(i.xmin::text)
    from family f, lateral (select inhrelid, xmin from pg_inherits where inhparent = f.member offset 0) i)
  select f.root, null::name, sum(f.link::bigint
    + coalesce((select hashtext(c.xmin::text) from pg_class c where c.oid = f.member), 0)
    + coalesce((select sum(hashtext(t.xmin::text)::bigint
          -- Of the capture's triggers, that for TRUNCATE says whether try_unwatch has emptied their function.
          + case when t.tgtype & 32 = 0 then 0 else (select (not p.prosecdef)::integer from pg_proc p where p.oid = t.tgfoid) end)
        from pg_trigger t where t.tgrelid = f.member), 0)
    + case when f.root <> f.member then 0 else
        coalesce((select sum(hashtext(a.xmin::text)) from pg_attribute a
                  where a.attrelid = f.root and a.attnum > 0), 0)
      + coalesce((select sum(hashtext(i.xmin::text)) from pg_index i where i.indrelid = f.root), 0)
      + coalesce((select sum(hashtext(w.xmin::text)) from pg_rewrite w where w.ev_class = f.root), 0)
      -- A relation of the same name in another schema can take this one's place in a search_path.
      + coalesce((select sum(hashtext(c.oid || '/' ||
                    (select n.xmin from pg_namespace n where n.oid = c.relnamespace)))
                  from pg_class c
                  where c.relname = (select relname from pg_class where oid = f.root)
                    and c.relpersistence <> 't'), 0)
      end)::bigint
  from family f
  group by f.root;

  return query
  select null::oid, r, (select coalesce(sum(hashtext(p.xmin::text)), 0) from pg_proc p
                        where p.proname = r and p.oid >= 16384)
  from unnest(routines) r;

  -- 16384 is the first oid that is not built in.
  return query
  select null::oid, ''::name, coalesce(sum(hashtext(part)), 0) from (
    select xmin::text from pg_auth_members
    union all select concat(oid, rolname) from pg_roles where rolsuper or not rolinherit
    union all select xmin::text from pg_enum
    union all select xmin::text from pg_cast where oid >= 16384
    union all select xmin::text from pg_operator where oid >= 16384) parts(part);
end
$$;
