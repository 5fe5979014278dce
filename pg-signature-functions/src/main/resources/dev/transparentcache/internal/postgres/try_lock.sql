-- try_lock(rel, exclusive): locks a table if a moment comes within some 25 ms in which nobody is in the
-- way. It never queues for the lock, since writers would queue behind it.

create or replace function transparent_cache.try_lock(rel regclass, exclusive boolean) returns boolean
language plpgsql set search_path = pg_catalog, pg_temp
as $$
begin
  for attempt in 1..25 loop
    begin
      execute format('lock table %s in %s mode nowait', rel,
        case when exclusive then 'access exclusive' else 'share row exclusive' end);
      return true;
    exception when lock_not_available then
      perform pg_sleep(0.001);
    end;
  end loop;
  return false;
end
$$;
