-- set_triggers(rel, id, by_row, enabled): makes a table's triggers as list_triggers wants them, or
-- disables them all. The caller holds the table's lock.

create or replace function transparent_cache.set_triggers(rel regclass, id integer, by_row boolean, enabled boolean)
returns void
language plpgsql set search_path = pg_catalog, pg_temp
as $$
declare
  t record;
begin
  for t in
    select member, trigger_name, firing, by_statement, actual, case when enabled then wanted else 'D' end as wanted
    from transparent_cache.list_triggers(rel, id, by_row)
  loop
    continue when t.actual = t.wanted and t.wanted <> 'O';
    -- A partition inherits its parent's row trigger, also when it is attached later.
    if not exists (select from pg_trigger where tgrelid = t.member and tgname = t.trigger_name and tgparentid <> 0)
      and (t.wanted <> 'D' or t.by_statement)
    then
      -- PostgreSQL fills transition tables even for a trigger that is disabled.
      execute format('create or replace trigger %I after %s execute function transparent_cache.%I(%s)', t.trigger_name,
        case t.wanted when 'D' then regexp_replace(t.firing, ' referencing [a-z_ ]+$', '') else t.firing end,
        'capture_' || id, case when t.by_statement then 'statement' end);
    end if;
    execute format('alter table %s %s trigger %I', t.member,
      case t.wanted when 'A' then 'enable always' when 'R' then 'enable replica' when 'O' then 'enable' else 'disable' end,
      t.trigger_name);
  end loop;
end
$$;
