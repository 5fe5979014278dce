-- render_capture(rel, id, columns, compared, hiding, pinned): the CREATE statement of a table's
-- capture function, which logs the old and new values of some columns, and which columns changed.

create or replace function transparent_cache.render_capture(
  rel regclass, id integer, columns name[], compared name[], hiding text[], pinned boolean)
returns text
language plpgsql stable set search_path = pg_catalog, pg_temp
as $render$
declare
  max_rows constant integer := 1000;  -- of one table in one transaction
  shape constant bigint := transparent_cache.get_shape(rel);
  setting constant text := quote_literal('transparent_cache.rows_' || id);
  awake constant text :=
    $$coalesce(pg_sequence_last_value('transparent_cache.awake_until'), 0) >= date_part('epoch', clock_timestamp())$$;
  log_test constant text := '(true or exists (select l.xid, l.shape, l.rel, l.kind, l.changed, l.columns,'
    ' l.old_image, l.new_image from transparent_cache.log l))';
  hidden constant name[] := transparent_cache.list_named_columns(rel, hiding);
  members constant oid[] := transparent_cache.get_members(rel);
  -- An old snapshot may see a version of the catalog's row that has since been replaced.
  secured constant text := $$(c.relrowsecurity or not c.xmax = '0' and current_setting('transaction_isolation') <> 'read committed')$$;
  c record;
  r record;
  logged_names name[] := '{}';
  logged_numbers smallint[] := '{}';
  compared_names name[] := '{}';
  uncompared smallint[] := '{}';
  fields text := '';
  tests text := 'false';
  changed text[] := '{}';
  image text[] := '{}';
  settings text := '';
  stranger text;
  parts jsonb;
begin
  for c in
    select attnum, attname, '"' || replace(attname, '"', '""') || '"' as quoted,
      attname <> all (hidden) and (columns is null or attname = any (columns)) as logged
    from pg_attribute
    where attrelid = rel and attnum > 0 and not attisdropped and attgenerated <> 'v'
    order by attnum
  loop
    if not c.logged and c.attname <> all (compared) then
      uncompared := uncompared || c.attnum;
      continue;
    end if;
    r := transparent_cache.render_column(rel, c.attnum);
    compared_names := compared_names || c.attname;
    fields := fields || ', ' || c.quoted;
    tests := tests || ' or ' || coalesce(r.type_test, 'num_nulls(%1$s.' || replace(c.quoted, '%', '%%') || ') = 0');
    changed := changed || format('case when %s then %s::int2 end', r.changed, c.attnum);
    if c.logged then
      logged_names := logged_names || c.attname;
      logged_numbers := logged_numbers || c.attnum;
      image := image || r.value;
      if not r.plain then
        settings := 'set timezone = ''UTC'' set datestyle = ''ISO, YMD'' set extra_float_digits = 3'
          ' set intervalstyle = ''postgres'' set bytea_output = ''hex'' set lc_monetary = ''C''';
      end if;
    end if;
  end loop;

  -- Neither reads the catalog under the writer's snapshot, which may be older than a partition.
  stranger := case when (select relkind from pg_class where oid = rel) = 'p'
    then format('not exists (select from pg_partition_ancestors(tg_relid) where relid = %s::oid)', rel::oid)
    else format('tg_relid <> all (%L::oid[])', members) end;

  parts := jsonb_build_object(
    'rel', rel::oid, 'id', id, 'shape', shape, 'max_rows', max_rows, 'setting', setting, 'fields', fields,
    'columns', quote_literal(logged_numbers), 'is_stranger', stranger, 'new_tests', format(tests, 'new'),
    'old_tests', format(tests, 'old'), 'awake', awake, 'secured', secured, 'log_test', log_test,
    'is_quick', format($$tg_relid = %1$s::oid and %2$s and %3$s
          and starts_with(repeat('.', %4$s), concat(current_setting(%5$s, true)))
          and not (select %6$s from pg_class c where c.oid = %1$s::oid)$$,
      rel::oid, awake, log_test, max_rows - 1, setting, secured),
    'changed', format('array_remove(array[%s]::smallint[], null)', array_to_string(changed, ', '))
      || case when uncompared <> '{}' then format(' || %L::smallint[]', uncompared) else '' end,
    'old_image', format('array[' || array_to_string(image, ', ') || ']::text[]', 'old'),
    'new_image', format('array[' || array_to_string(image, ', ') || ']::text[]', 'new'));

  return format(
    'create or replace function transparent_cache.%I() returns trigger language plpgsql'
    ' security definer set search_path = pg_catalog, pg_temp set enable_seqscan = off %s as %L',
    'capture_' || id, settings,
    '-- ' || json_build_object('rel', rel::oid, 'id', id, 'columns', logged_names, 'compared', compared_names,
      'hiding', array(select distinct unnest(hiding)), 'shape', shape, 'members', members, 'pinned', pinned)
    -- In one pass, since a column's name may hold braces too.
    || (select string_agg(case when place % 2 = 0 then parts ->> piece else piece end, '' order by place)
        from regexp_split_to_table(transparent_cache.get_capture_template(), '[{}]') with ordinality p(piece, place)));
end
$render$;
