-- list_triggers(rel, id, by_row): the triggers of a table's family, each with the pg_trigger.tgenabled that
-- it should have and the one that it has; D if it is absent.
-- A table that stands alone logs by statement, which is far cheaper for many rows, and by row only
-- in the replica role, where logical replication fires nothing else. A family logs by row, since a
-- write through one member fires no statement trigger of another. With by_row, any table does.

create or replace function transparent_cache.list_triggers(rel regclass, id integer, by_row boolean default false)
returns table (member regclass, trigger_name name, firing text, by_statement boolean, wanted "char", actual "char")
language sql stable set search_path = pg_catalog, pg_temp
as $$
  select f.member, n.name, format(k.firing, f.member), k.in_family = 'D',
    (case when l.alone then k.alone else k.in_family end)::"char",
    coalesce((select t.tgenabled from pg_trigger t
              where t.tgrelid = f.member and t.tgname = n.name
                and t.tgfoid = to_regproc('transparent_cache.capture_' || id)), 'D')
  from (select not by_row and relkind = 'r' and not exists (select from pg_inherits where inhrelid = c.oid)
          and not exists (select from pg_inherits where inhparent = c.oid) as alone
        from pg_class c where oid = rel) l,
    transparent_cache.list_family(rel) with ordinality f(member, place),
    (values ('', 'R', 'A', 'insert or update or delete on %s for each row'),
      ('_truncate', 'A', 'A', 'truncate on %s'),
      ('_insert', 'O', 'D', 'insert on %s referencing new table written_rows'),
      ('_update', 'O', 'D', 'update on %s referencing old table replaced_rows new table written_rows'),
      ('_delete', 'O', 'D', 'delete on %s referencing old table written_rows')) k(suffix, alone, in_family, firing),
    lateral (select ('transparent_cache_' || id || k.suffix)::name) n(name)
  order by f.place
$$;
