-- hand_over(schemas): gives this schema and all in it to the role that owns the tables of those
-- schemas, if the caller is only a member of that role. Another member can then take its place.

create or replace function transparent_cache.hand_over(schemas text[]) returns void
language plpgsql set search_path = pg_catalog, pg_temp set lock_timeout = '1ms'
as $$
declare
  caller constant regrole := quote_ident(current_user)::regrole;
  owner regrole := (select nspowner from pg_namespace where nspname = 'transparent_cache');
  object text;
begin
  if owner = caller and not (select rolsuper from pg_roles where oid = caller) then
    select role into owner from (
      select c.relowner, count(*) from pg_class c join pg_namespace n on n.oid = c.relnamespace
      where n.nspname = any (schemas) and c.relkind in ('r', 'p') and c.oid >= 16384 group by 1
      union all select datdba, 0 from pg_database where datname = current_database()
      union all select caller, -1) candidates(role, tables)
    where pg_has_role(role, 'usage')
    order by tables desc limit 1;
  end if;
  if owner = caller or not pg_has_role(owner, 'usage') then
    return;
  end if;

  if (select nspowner from pg_namespace where nspname = 'transparent_cache') <> owner then
    execute format('alter schema transparent_cache owner to %s', owner);
  end if;
  for object in
    select 'function ' || oid::regprocedure from pg_proc
    where pronamespace = 'transparent_cache'::regnamespace and proowner = caller
    union all
    select 'type transparent_cache.report'
  loop
    execute format('alter %s owner to %s', object, owner);
  end loop;
  for object in
    select oid::regclass from pg_class
    where relnamespace = 'transparent_cache'::regnamespace and relowner = caller and relkind in ('r', 'v', 'S')
  loop
    begin
      -- Writers hold the log and the sequence, and must not queue behind this.
      execute format('alter table %s owner to %s', object, owner);
    exception when lock_not_available then
      execute format('grant all on table %s to %s', object, owner);
    end;
  end loop;
exception when insufficient_privilege then
  raise notice 'the schema transparent_cache stays with %: %', caller, sqlerrm;
end
$$;
