-- render_text(expression): SQL for a value's text as its type prints it, or null.

create or replace function transparent_cache.render_text(expression text) returns text
language sql stable
as $$
  select pg_catalog.format(
    'case when num_nulls(%1$s) = 0 then format(''%%s'', %1$s) end', expression)
$$;
