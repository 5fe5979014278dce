-- The objects that the functions share. Running this again repairs what is missing.
-- No table is logged, so that none can enter a publication.

do $$
declare
  damaged regclass;
  stranger regrole;
begin
  -- CREATE SCHEMA IF NOT EXISTS would ask for the CREATE privilege even where the schema exists.
  if to_regnamespace('transparent_cache') is null then
    create schema transparent_cache;
  end if;
  if to_regclass('transparent_cache.format') is not null then
    if (select max(version) from transparent_cache.format) > 2 then
      raise 'the schema transparent_cache has a newer format than this script';
    end if;
    if (select relkind from pg_class where oid = to_regclass('transparent_cache.format')) = 'r' then
      drop table transparent_cache.format;
    end if;
  end if;
  -- Default privileges must not open the functions that read the log.
  for stranger in
    select distinct a.grantee from pg_namespace n, aclexplode(n.nspacl) a
    where n.nspname = 'transparent_cache' and a.grantee not in (0, n.nspowner)
      and not pg_has_role(a.grantee, n.nspowner, 'usage') and a.grantee <> quote_ident(current_user)::regrole
      and not exists (select from pg_proc where pronamespace = n.oid)
  loop
    execute format('revoke all on schema transparent_cache from %s', stranger);
  end loop;
  -- A table that has lost a column is made anew. Nodes flush, and watch their tables again.
  for damaged in
    select attrelid from pg_attribute
    where attisdropped and attrelid in (
      select oid from pg_class where relnamespace = 'transparent_cache'::regnamespace and relkind = 'r')
    group by attrelid
  loop
    execute format('drop table %s', damaged);
  end loop;
  if to_regtype('transparent_cache.report') is null then
    -- One row of what a function reports. Each function says which kinds it returns.
    create type transparent_cache.report as (
      kind "char", xid xid8, rel oid, shape bigint, changed smallint[], columns smallint[],
      old_image text[], new_image text[]);
  end if;
end
$$;

create or replace view transparent_cache.format as select 2 as version;

-- One update signature a row. The kind is I, U, D, or * for "the whole table changed".
-- "changed" has the columns that an update changed, and all that the trigger does not compare.
-- An image holds the text of the columns listed in "columns"; \x01 stands for an unknown value.
-- One row of kind E with xid 0 lasts as long as the epoch, and shows that nobody emptied the log.
create unlogged table if not exists transparent_cache.log (
  xid xid8 not null,
  shape bigint not null,
  rel oid not null,
  kind "char" not null,
  changed smallint[],
  columns smallint[],
  old_image text[],
  new_image text[]
) with (toast_tuple_target = 8160);  -- compressing a row would take longer than the write that it logs
do $$
begin
  -- CREATE INDEX IF NOT EXISTS would queue for its lock, ahead of writers, even where the index exists.
  if to_regclass('transparent_cache.log_xid') is null then
    create index log_xid on transparent_cache.log (xid);
  end if;
end
$$;

-- Within one epoch the log has no gaps. Unlogged, so the crash that empties the log ends the epoch.
create unlogged table if not exists transparent_cache.state (
  single boolean primary key default true check (single),
  epoch uuid not null,
  server text not null,
  location text not null,  -- this table's file, since a copy of the database can take over its name
  awake_until bigint not null,
  blind_below xid8 not null,  -- older transactions may have written without a trace in the log
  trimmed pg_snapshot not null,  -- the rows of transactions visible in it are deleted
  mark pg_snapshot not null,  -- where the next trim will end
  marked_at timestamptz not null
);
delete from transparent_cache.state;

-- How far the deleting of trimmed rows has come: up to an xid, except those that were running.
create unlogged table if not exists transparent_cache.sweep (
  single boolean primary key default true check (single),
  next_xid xid8 not null,
  passed_over xid8[] not null
);

-- Until when some node wants a table watched.
create unlogged table if not exists transparent_cache.needs (rel oid primary key, until timestamptz not null);

-- Capture functions keep a note in each session's own value of this.
create sequence if not exists transparent_cache.noted;

-- Triggers log until this second. A sequence, because it reads the same under every snapshot.
create sequence if not exists transparent_cache.awake_until minvalue 0;
