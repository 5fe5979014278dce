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
  knows_all boolean;
  locked boolean := false;
  version constant integer := current_setting('server_version_num');
  -- Transition tables spill to temporary files, where a limit would fail the write. Before these
  -- minor versions they also lack the rows of a MERGE whose CTE writes the same table.
  by_row constant boolean := current_setting('temp_file_limit') <> '-1'
    or exists (select from pg_db_role_setting, unnest(setconfig) setting where setting ~ '^temp_file_limit=[^-]'
                 and setdatabase in (0, (select oid from pg_database where datname = current_database())))
    or version % 10000 < case version / 10000 when 15 then 16 when 16 then 12 when 17 then 8 when 18 then 2 else 0 end;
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
  -- A transaction that is still open may have written a table that the function did not know.
  knows_all := entry.members @> transparent_cache.get_members(rel) is true;
  if not knows_all or exists (select from transparent_cache.list_triggers(rel, id, by_row) where actual <> wanted) then
    locked := transparent_cache.try_lock(rel, false);
    if not locked and not knows_all then
      return 'busy';
    end if;
  end if;

  -- The sets only grow, so nodes that need different columns do not undo each other's work.
  perform transparent_cache.define_capture(rel, id,
    case when columns is not null then columns || entry.columns end,
    case when compared is not null then compared || entry.compared end,
    hiding || entry.hiding,
    pinned or entry.pinned is true);
  if not locked then
    return case when transparent_cache.has_triggers(rel, id) then 'watched' else 'busy' end;
  end if;

  if entry.members = '{}' then
    -- The fingerprint must not return to what it was before the function was emptied.
    perform transparent_cache.set_triggers(rel, id, by_row, false);
  end if;
  perform transparent_cache.set_triggers(rel, id, by_row, true);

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
