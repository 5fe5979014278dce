-- From format 1, which kept the watched tables in a table. It locks no table that writers use:
-- their triggers stay, and get new functions.

do $$
declare
  entry record;
  capture regprocedure;
begin
  if (select relkind from pg_class where oid = to_regclass('transparent_cache.watched')) = 'r' then
    for entry in
      select w.rel, w.id, w.columns, w.columns @> array(
        select attname from pg_attribute
        where attrelid = w.rel and attnum > 0 and not attisdropped and attgenerated <> 'v') as whole
      from transparent_cache.watched w
      where exists (select from pg_trigger
                    where tgrelid = w.rel and tgfoid = to_regproc('transparent_cache.capture_' || w.id))
    loop
      -- A table with all its columns watched may be a migration's, which no node could watch again.
      perform transparent_cache.define_capture(entry.rel, entry.id, entry.columns, entry.columns, '{}', entry.whole);
    end loop;
    drop table transparent_cache.watched;
    drop function if exists transparent_cache.list_missing_triggers, transparent_cache.render_capture(regclass, integer, name[]);
  end if;
  for capture in
    select oid from pg_proc
    where pronamespace = 'transparent_cache'::regnamespace and prorettype = 'trigger'::regtype and prosrc not like '-- {%'
  loop
    execute format('create or replace function %s returns trigger language plpgsql as %L',
      capture, 'begin return null; end');
  end loop;
end
$$;

create or replace view transparent_cache.watched as select * from transparent_cache.list_watched();
