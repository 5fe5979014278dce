-- watch_table(rel, columns): captures every write to a table from now on, with these columns (null
-- for all) added to its images. The caller owns the table.
-- It never queues for a lock, since writers would queue behind it: it fails with 55P03 instead.

create or replace function transparent_cache.watch_table(rel regclass, columns name[] default null)
returns void
language plpgsql set search_path = pg_catalog, pg_temp set lock_timeout = '1ms'
as $$
#variable_conflict use_column
declare
  entry transparent_cache.watched;
  missing record;
  capture text;
  mode text := 'share row exclusive';
begin
  if not pg_has_role((select relowner from pg_class where oid = watch_table.rel), 'usage') then
    raise insufficient_privilege using message = format('%s does not own %s', current_user, watch_table.rel);
  end if;
  -- Either lock keeps the table's shape still; only creating triggers needs the stronger one.
  if exists (select from transparent_cache.watched w where w.rel = watch_table.rel)
    and not exists (select from transparent_cache.list_missing_triggers(watch_table.rel))
  then
    mode := 'access share';
  end if;
  for attempt in reverse 25..1 loop
    begin
      execute format('lock table %s in %s mode nowait', watch_table.rel, mode);
      exit;
    exception when lock_not_available then
      if attempt = 1 then
        raise;
      end if;
      perform pg_sleep(0.001);
    end;
  end loop;

  select * into entry from transparent_cache.watched w where w.rel = watch_table.rel for update;
  while entry.id is null loop
    entry.id := nextval(pg_get_serial_sequence('transparent_cache.watched', 'id'));
    -- A sequence that was reset gives out numbers whose functions still serve other tables.
    if to_regproc('transparent_cache.capture_' || entry.id) is null then
      insert into transparent_cache.watched values (watch_table.rel, entry.id, '{}', 0) returning * into entry;
    else
      entry.id := null;
    end if;
  end loop;

  -- The set only grows, so nodes that watch different columns do not undo each other's work.
  update transparent_cache.watched w
  set shape = transparent_cache.get_shape(w.rel), columns = array(
    select attname from pg_attribute
    where attrelid = w.rel and attnum > 0 and not attisdropped and attgenerated <> 'v'
      and (watch_table.columns is null or attname = any (watch_table.columns || w.columns))
    order by attnum)
  where w.rel = entry.rel
  returning * into entry;
  execute transparent_cache.render_capture(entry.rel, entry.id, entry.columns);
  capture := format('transparent_cache.%I()', 'capture_' || entry.id);
  -- It runs as its owner, who must be able to write the log after the caller has lost a role.
  execute format('alter function %s owner to %s', capture,
    (select relowner::regrole from pg_class where oid = 'transparent_cache.log'::regclass));
  -- Whoever adds a partition needs this, and default privileges may have withheld it.
  execute format('grant execute on function %s to public', capture);

  for missing in select * from transparent_cache.list_missing_triggers(entry.rel) loop
    -- A partition inherits its parent's row trigger, also when it is attached later.
    if not exists (select from pg_trigger
                   where tgrelid = missing.member and tgname = missing.trigger_name and tgparentid <> 0) then
      execute format('create or replace trigger %I after %s on %s for each %s execute function %s',
        missing.trigger_name,
        case when missing.each_row then 'insert or update or delete' else 'truncate' end,
        missing.member,
        case when missing.each_row then 'row' else 'statement' end,
        capture);
    end if;
    execute format('alter table %s enable always trigger %I', missing.member, missing.trigger_name);
  end loop;

  for entry in
    select * from transparent_cache.watched w
    where not exists (select from pg_class where oid = w.rel)
      and not exists (select from pg_trigger where tgfoid = to_regproc('transparent_cache.capture_' || w.id))
    for update skip locked
  loop
    execute format('drop function if exists transparent_cache.%I()', 'capture_' || entry.id);
    delete from transparent_cache.watched w where w.rel = entry.rel;
  end loop;
end
$$;
