-- try_watch(rel, columns, compared, hiding, pinned): captures every write to a table from now on,
-- with these columns (null for all) added to those that are logged and compared. Those that match a
-- pattern in "hiding" are never logged again. Returns:
--   triggered  its triggers were created or changed
--   watched    they were in place
--   busy       a lock was in the way
--   denied     the caller does not own the table
--   unfit      get_obstacle says why

create or replace function transparent_cache.try_watch(
  rel regclass, columns name[], compared name[], hiding text[], pinned boolean) returns text
language plpgsql set search_path = pg_catalog, pg_temp set lock_timeout = '200ms'
as $$
declare
  entry record;
  id integer;
  locked boolean := false;
  t record;
  unused regprocedure;
begin
  if not pg_has_role((select relowner from pg_class where oid = rel), 'usage') then
    return 'denied';
  elsif transparent_cache.get_obstacle(rel) is not null then
    return 'unfit';
  end if;
  perform pg_advisory_xact_lock(hashtext('transparent_cache'));

  select * into entry from transparent_cache.list_watched(rel);
  id := coalesce(entry.id, (
    select coalesce(max(substr(proname, 9)::integer), 0) + 1 from pg_proc
    where pronamespace = 'transparent_cache'::regnamespace and proname ~ '^capture_[0-9]+$'));
  if exists (select from transparent_cache.list_triggers(rel, id) where actual <> wanted) then
    locked := transparent_cache.try_lock(rel, false);
    if not locked and entry.id is null then
      return 'busy';
    end if;
  end if;

  -- The sets only grow, so nodes that need different columns do not undo each other's work.
  perform transparent_cache.define_capture(rel, id,
    case when columns is not null then columns || entry.columns end,
    case when compared is not null then compared || entry.compared end,
    transparent_cache.list_named_columns(rel, hiding) || entry.hidden,
    pinned or entry.pinned is true);
  if not locked then
    return case when transparent_cache.has_triggers(rel, id) then 'watched' else 'busy' end;
  end if;

  for t in select * from transparent_cache.list_triggers(rel, id) where actual <> wanted loop
    -- A partition inherits its parent's row trigger, also when it is attached later.
    if t.wanted <> 'D' and not exists (
      select from pg_trigger where tgrelid = t.member and tgname = t.trigger_name and tgparentid <> 0)
    then
      execute format('create or replace trigger %I after %s execute function transparent_cache.%I(%s)',
        t.trigger_name, t.firing, 'capture_' || id, case when t.by_statement then 'statement' end);
    end if;
    execute format('alter table %s %s trigger %I', t.member,
      case t.wanted when 'A' then 'enable always' when 'R' then 'enable replica' when 'O' then 'enable' else 'disable' end,
      t.trigger_name);
  end loop;

  for unused in
    select oid from pg_proc
    where pronamespace = 'transparent_cache'::regnamespace and prorettype = 'trigger'::regtype
    except
    select tgfoid from pg_trigger
  loop
    execute format('drop function %s', unused);
  end loop;
  return 'triggered';
exception when lock_not_available then
  return 'busy';
end
$$;
