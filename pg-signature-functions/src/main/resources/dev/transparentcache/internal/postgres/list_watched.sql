-- list_watched(of_table): the tables that have a capture function, or one of them. The function's
-- first line is the record, so the two cannot part, in a crash or otherwise.
--   columns   those whose values are logged
--   compared  those of which an update says whether they changed; the others always count as changed
--   hiding    patterns for the columns whose values are never logged, whoever asks
--   shape     what get_shape said when the function was made
--   members   what get_members said then
--   pinned    watch_table asked for it, so it stays when no node needs it; null if it has been
--             unwatched, and its triggers wait to be dropped

create or replace function transparent_cache.list_watched(of_table regclass default null)
returns table (
  rel regclass, id integer, columns name[], compared name[], hiding text[], shape bigint, members oid[], pinned boolean)
language plpgsql stable set search_path = pg_catalog, pg_temp set plan_cache_mode = force_custom_plan set jit = off
as $$
begin
  return query
  select distinct on (t.tgrelid) t.tgrelid::regclass, h.id, h.columns, h.compared, h.hiding, h.shape, h.members, h.pinned
  from (select tgrelid, tgfoid, bool_or(tgtype & 1 = 1) as by_row from pg_trigger
        where (of_table is null or tgrelid = of_table) and starts_with(tgname, 'transparent_cache_') group by 1, 2) t,
    lateral (select substr(split_part(prosrc, chr(10), 1), 4) as line from pg_proc
             where oid = t.tgfoid and pronamespace = 'transparent_cache'::regnamespace and prosrc like '-- {%'
             offset 0) p,
    json_to_record(p.line::json) h(
      rel oid, id integer, columns name[], compared name[], hiding text[], shape bigint, members oid[], pinned boolean)
  -- A restore gives the table another oid. It is then the topmost one with the function's triggers.
  where t.tgrelid = h.rel or t.by_row
    and not exists (select from pg_trigger o where o.tgrelid = h.rel and o.tgfoid = t.tgfoid)
    and not exists (select from pg_inherits i join pg_trigger o on o.tgrelid = i.inhparent
                    where i.inhrelid = t.tgrelid and o.tgfoid = t.tgfoid)
  order by t.tgrelid, h.id desc;
end
$$;
