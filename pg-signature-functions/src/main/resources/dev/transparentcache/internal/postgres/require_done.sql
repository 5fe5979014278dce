-- require_done(outcome, rel): turns an outcome of try_watch or try_unwatch into an error, if it is one.

create or replace function transparent_cache.require_done(outcome text, rel regclass) returns void
language plpgsql set search_path = pg_catalog, pg_temp
as $$
begin
  if outcome = 'denied' then
    raise insufficient_privilege using message = format('%s does not own %s', current_user, rel);
  elsif outcome = 'busy' then
    raise lock_not_available using message = format('could not obtain lock on relation %s', rel);
  elsif outcome = 'unfit' then
    raise notice '% is not watched: it is %', rel, transparent_cache.get_obstacle(rel);
  end if;
end
$$;
