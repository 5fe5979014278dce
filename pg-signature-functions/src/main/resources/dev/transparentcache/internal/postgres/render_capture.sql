-- render_capture(rel, id, watched): the CREATE statement of a table's capture function, which logs
-- the old and new values of the watched columns and which columns changed.

create or replace function transparent_cache.render_capture(rel regclass, id integer, watched name[])
returns text
language plpgsql stable set search_path = pg_catalog, pg_temp
as $render$
declare
  max_rows constant integer := 1000;  -- of one table in one transaction
  max_bytes constant integer := 2000;  -- of one value
  c record;
  changed text[] := '{}';
  attnums smallint[] := '{}';
  old_image text[] := '{}';
  new_image text[] := '{}';
  value_template text;
  pinned text := '';
begin
  for c in
    -- Always quoted, since PL/pgSQL reserves words that SQL does not.
    select attnum, attname, '"' || replace(attname, '"', '""') || '"' as quoted,
      transparent_cache.get_base_type(atttypid)::regtype as type
    from pg_attribute
    where attrelid = rel and attnum > 0 and not attisdropped and attgenerated <> 'v'
    order by attnum
  loop
    -- "Changed" means other bytes: 10.5 and 10.50 are equal, but they do not print alike.
    changed := changed || format(case
      when c.type = any ('{int2,int4,int8,bool,uuid,date,timestamp,timestamptz}'::regtype[])
        then 'case when old.%1$s is distinct from new.%1$s then %2$s::int2 end'
      when c.type = any ('{text,varchar}'::regtype[])
        then 'case when old.%1$s::text collate "C" is distinct from new.%1$s::text then %2$s::int2 end'
      else 'case when not record_image_eq(row(old.%1$s), row(new.%1$s)) then %2$s::int2 end'
    end, c.quoted, c.attnum);

    continue when c.attname <> all (watched);
    if c.type = any ('{int2,int4,int8,uuid}'::regtype[]) then
      value_template := '%1$s::text';
    elsif c.type = any ('{text,varchar}'::regtype[]) then
      value_template := 'case when octet_length(%1$s) > %3$s then chr(1) else %1$s::text end';
    else
      value_template := 'case when pg_column_size(%1$s) > %3$s then chr(1) else %2$s end';
      if c.type <> all ('{bool,numeric,bpchar}'::regtype[]) then
        pinned := 'set timezone = ''UTC'' set datestyle = ''ISO, YMD'' set extra_float_digits = 3'
          ' set intervalstyle = ''postgres'' set bytea_output = ''hex'' set lc_monetary = ''C''';
      end if;
    end if;
    attnums := attnums || c.attnum;
    old_image := old_image || format(value_template, 'old.' || c.quoted,
      transparent_cache.render_text('old.' || c.quoted), max_bytes);
    new_image := new_image || format(value_template, 'new.' || c.quoted,
      transparent_cache.render_text('new.' || c.quoted), max_bytes);
  end loop;

  return format(
    'create or replace function transparent_cache.%I() returns trigger language plpgsql'
    ' security definer set search_path = pg_catalog, pg_temp %s as %L',
    'capture_' || id, pinned, format($body$
declare
  -- A dot for each row that this transaction has logged, or * once it has logged the whole table.
  logged text := current_setting(%1$L, true);
  kind "char";
  changed smallint[];
  old_image text[];
  new_image text[];
begin
  if logged = '*' then
    return null;
  end if;
  -- Nothing in this block writes, so its subtransaction takes no id.
  begin
    -- Reads nothing, but its lock keeps the log as it is until the insert.
    perform from transparent_cache.log l
    where false and (l.xid, l.shape, l.rel, l.kind, l.changed, l.columns, l.old_image, l.new_image) is null;
    -- Each transaction sets up every expression that it reaches anew, so an update reaches few.
    kind := case
      when logged <> '' then case when octet_length(logged) >= %2$s then '*' else tg_op end
      when pg_sequence_last_value('transparent_cache.awake_until') < date_part('epoch', clock_timestamp()) then null
      else tg_op end;
    if kind = 'U' then
      changed := array_remove(array[%3$s]::smallint[], null);
      old_image := array[%4$s]::text[];
      new_image := array[%5$s]::text[];
    elsif kind = 'I' then
      new_image := array[%5$s]::text[];
    elsif kind = 'D' then
      old_image := array[%4$s]::text[];
    elsif kind is null then
      return null;
    else
      kind := '*';
    end if;
  exception when others then
    if kind is null and sqlstate in ('3F000', '42P01', '42703') then
      -- No node can drain a damaged log either, and its repair starts a new epoch.
      return null;
    end if;
    -- A column was dropped, renamed or retyped since this function was generated.
    kind := '*';
  end;
  logged := set_config(%1$L, case kind when '*' then '*' else concat(logged, '.') end, true);
  insert into transparent_cache.log
  values (pg_current_xact_id(), %6$s, %7$s, kind, changed, %8$L, old_image, new_image);
  return null;
end
$body$, 'transparent_cache.rows_' || id, max_rows, array_to_string(changed, E',\n          '),
      array_to_string(old_image, E',\n          '), array_to_string(new_image, E',\n          '),
      transparent_cache.get_shape(rel), rel::oid, attnums));
end
$render$;
