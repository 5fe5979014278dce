-- get_capture_template(): the body of a capture function. render_capture fills in the braces.

create or replace function transparent_cache.get_capture_template() returns text
language sql immutable
as $template$ select $body$
#variable_conflict use_column
<<capture>>
declare
  quick boolean;
  logged text;
  op "char";
  written integer;
  note bigint;
  changed_now smallint[];
  before text[];
  after text[];
begin
  -- The setting has a dot for each row that this transaction has logged, or the place of its row of kind *.
  -- A writer can set it too, so by itself it can only make the function log more.
  -- No block with an exception handler writes, so their subtransactions take no id.
  -- What stands behind "true or" or "false and" never runs, but must parse: the columns have the types
  -- that this was written for, and the log is whole and locked until the insert.
  if tg_nargs > 0 then
    -- A statement of one row. Each transaction sets up anew every expression that it reaches, so this reaches few.
    begin
      if tg_op = 'UPDATE' then
        select {is_quick}, 'U', {changed}, {old_image}, {new_image} into strict quick, op, changed_now, before, after
        from replaced_rows old, written_rows new where true or {new_tests};
      elsif tg_op = 'INSERT' then
        select {is_quick}, 'I', {new_image} into strict quick, op, after from written_rows new where true or {new_tests};
      else
        select {is_quick}, 'D', {old_image} into strict quick, op, before from written_rows old where true or {old_tests};
      end if;
    exception when others then
      quick := false;
    end;
    if quick then
      insert into transparent_cache.log
      values (pg_current_xact_id(), {shape}, {rel}, capture.op, capture.changed_now, {columns}, capture.before, capture.after);
      logged := set_config({setting}, concat(current_setting({setting}, true), '.'), true);
      return null;
    end if;
    op := null;
  elsif current_setting({setting}, true) like '(%' then
    -- For each of a million rows, looking in the log would be too slow. The session's own value of
    -- a sequence, which no writer can set, says which subtransaction logged the row of kind *.
    begin
      if currval('transparent_cache.noted') % 1048576 = {id}
        and (currval('transparent_cache.noted') / 1048576)::text::xid8 >= pg_current_xact_id()
        and pg_xact_status((currval('transparent_cache.noted') / 1048576)::text::xid8) = 'in progress'
      then
        return null;
      end if;
    exception when others then
      null;
    end;
  end if;

  logged := concat(current_setting({setting}, true));
  written := 1;
  begin
    if not {awake} or {is_stranger} then
      return null;
    end if;
    select case when bool_or({secured}) is false then tg_op else '*' end into op from pg_class c
    where c.oid in ({rel}::oid, tg_relid) and {log_test};
    if logged like '(%' then
      perform from transparent_cache.log l
      where l.ctid = capture.logged::tid and (l.xid = pg_current_xact_id() and l.rel = {rel}::oid and l.kind = '*') is true;
      if found then
        return null;
      end if;
    end if;
    if logged ~ '^[^.]' then
      op := '*';
    elsif tg_nargs > 0 then
      select count(*) into written from (
        select from written_rows new
        where true or {new_tests} or exists (select {changed}, {new_image} from written_rows old) limit {max_rows} + 1) r;
    elsif tg_level = 'ROW' then
      changed_now := case when false and ({new_tests}) then null when op = 'U' then {changed} end;
      before := case when false and ({new_tests}) then null when op in ('U', 'D') then {old_image} end;
      after := case when false and ({new_tests}) then null when op in ('U', 'I') then {new_image} end;
    end if;
  exception when others then
    if op is null and sqlstate in ('3F000', '42P01', '42703') then
      -- No node can drain a damaged log either, and its repair starts a new epoch.
      return null;
    end if;
    -- A column was dropped, renamed or retyped since this function was generated.
    op := '*';
  end;

  if op in ('*', 'T') or octet_length(logged) + written > {max_rows} then
    insert into transparent_cache.log values (pg_current_xact_id(), {shape}, {rel}, '*')
    returning ctid, xmin::text::bigint into logged, note;
    if tg_level = 'ROW' then
      begin
        note := note - pg_current_xact_id()::text::bigint;
        note := setval('transparent_cache.noted', (pg_current_xact_id()::text::bigint + (note & 4294967295)) * 1048576 + {id});
      exception when others then
        null;
      end;
    end if;
    logged := set_config({setting}, logged, true);
    return null;
  elsif tg_level = 'ROW' then
    insert into transparent_cache.log
    values (pg_current_xact_id(), {shape}, {rel}, capture.op, capture.changed_now, {columns}, capture.before, capture.after);
  elsif op = 'I' then
    insert into transparent_cache.log
    select pg_current_xact_id(), {shape}, {rel}, 'I', null, {columns}, null, {new_image} from written_rows new;
  elsif op = 'D' then
    insert into transparent_cache.log
    select pg_current_xact_id(), {shape}, {rel}, 'D', null, {columns}, {old_image}, null from written_rows old;
  else
    -- The two tables are filled in step. A full join, since that is never planned as a nested loop.
    insert into transparent_cache.log
    select pg_current_xact_id(), {shape}, {rel}, 'U', {changed}, {columns}, {old_image}, {new_image}
    from (select row_number() over () as ctid {fields} from replaced_rows) old
    full join (select row_number() over () as ctid {fields} from written_rows) new using (ctid);
  end if;
  logged := set_config({setting}, logged || repeat('.', written), true);
  return null;
end
$body$ $template$;
