-- render_value(expression): as render_text, but chr(1) for a value of more than 2,000 bytes, stored
-- or printed. The first test spares a large value from being fetched.

create or replace function transparent_cache.render_value(expression text) returns text
language sql stable
as $$
  select pg_catalog.format(
    'case when pg_column_size(%1$s) > 2000 or octet_length(format(''%%s'', %1$s)) > 2000 then chr(1) else %2$s end',
    expression, transparent_cache.render_text(expression))
$$;
