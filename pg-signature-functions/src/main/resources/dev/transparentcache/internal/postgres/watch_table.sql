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

  insert into transparent_cache.watched as w (rel, columns, shape)
  values (watch_table.rel, '{}', 0)
  on conflict (rel) do update set columns = w.columns
  returning * into entry;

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

  for missing in select * from transparent_cache.list_missing_triggers(entry.rel) loop
    -- A partition inherits its parent's row trigger, also when it is attached later.
    if not exists (select from pg_trigger
                   where tgrelid = missing.member and tgname = missing.trigger_name and tgparentid <> 0) then
      execute format('create or replace trigger %I after %s on %s for each %s execute function transparent_cache.%I()',
        missing.trigger_name,
        case when missing.each_row then 'insert or update or delete' else 'truncate' end,
        missing.member,
        case when missing.each_row then 'row' else 'statement' end,
        'capture_' || entry.id);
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
