-- The objects that the functions share. Running this again repairs what is missing.

do $$
begin
  -- CREATE SCHEMA IF NOT EXISTS would ask for the CREATE privilege even where the schema exists.
  if to_regnamespace('transparent_cache') is null then
    create schema transparent_cache;
  end if;
  if to_regtype('transparent_cache.report') is null then
    -- One row of what a function reports. Each function says which kinds it returns.
    create type transparent_cache.report as (
      kind "char", xid xid8, rel oid, shape bigint, changed smallint[], columns smallint[],
      old_image text[], new_image text[]);
  end if;
end
$$;

create table if not exists transparent_cache.format (version integer primary key);
insert into transparent_cache.format values (1) on conflict do nothing;

-- The tables that have a capture function, and the table shape each was generated for.
create table if not exists transparent_cache.watched (
  rel regclass primary key,
  id serial,
  columns name[] not null,
  shape bigint not null
);

-- One update signature a row. The kind is I, U, D, or * for "the whole table changed".
-- An image holds the text of the columns listed in "columns"; \x01 stands for an unknown value.
create unlogged table if not exists transparent_cache.log (
  xid xid8 not null,
  shape bigint not null,
  rel oid not null,
  kind "char" not null,
  changed smallint[],
  columns smallint[],
  old_image text[],
  new_image text[]
);
create index if not exists log_xid on transparent_cache.log (xid);

-- Within one epoch the log has no gaps. Unlogged, so the crash that empties the log ends the epoch.
create unlogged table if not exists transparent_cache.state (
  single boolean primary key default true check (single),
  epoch uuid not null,
  server text not null,
  awake_until bigint not null,
  blind_below xid8 not null,  -- older transactions may have written without a trace in the log
  trimmed pg_snapshot not null  -- the rows of transactions visible in it are deleted
);
delete from transparent_cache.state;

-- Triggers log until this second. A sequence, because it reads the same under every snapshot.
create sequence if not exists transparent_cache.awake_until minvalue 0;
select nextval('transparent_cache.awake_until');
