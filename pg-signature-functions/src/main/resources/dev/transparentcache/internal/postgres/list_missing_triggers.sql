-- list_missing_triggers(rel): the triggers that a watched table's family lacks, or that would not
-- fire for every writer.

create or replace function transparent_cache.list_missing_triggers(rel regclass)
returns table (member regclass, trigger_name text, each_row boolean)
language sql stable set search_path = pg_catalog, pg_temp
as $$
  select f.member, wanted.name, wanted.each_row
  from transparent_cache.watched w,
    transparent_cache.list_family(w.rel) with ordinality f(member, place),
    lateral (values ('transparent_cache_' || w.id, true),
      ('transparent_cache_' || w.id || '_truncate', false)) wanted(name, each_row)
  where w.rel = list_missing_triggers.rel and not exists (
    select from pg_trigger t
    where t.tgrelid = f.member and t.tgname = wanted.name::name and t.tgenabled = 'A'
      and t.tgfoid = to_regproc('transparent_cache.capture_' || w.id))
  order by f.place
$$;
