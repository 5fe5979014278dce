-- describe_index(index, depth): SQL fragments for walking the first columns of a B-tree index.
-- "source" is FROM and WHERE for the rows that equal $1 on all columns before the last; "compare" is
-- a format() template that compares the last column, given the operator and a text expression.

create or replace function transparent_cache.describe_index(
  index regclass, depth integer,
  out rel regclass, out attnums smallint[], out key_attnums smallint[], out key_image text,
  out source text, out compare text, out last_column text, out ascending text, out descending text)
language plpgsql stable set search_path = pg_catalog, pg_temp
as $$
declare
  c record;
begin
  source := '';
  for c in
    select i.indrelid, n, a.attnum, a.attname, o.opcnamespace::regnamespace as operators,
      format_type(transparent_cache.get_base_type(a.atttypid), -1) as type,
      i.indoption[n - 1] in (1, 2) as nulls_first  -- when read in ascending order
    from pg_index i, generate_series(1, depth) n, pg_attribute a, pg_opclass o
    where i.indexrelid = index and a.attrelid = i.indrelid and a.attnum = i.indkey[n - 1]
      and o.oid = i.indclass[n - 1]
    order by n
  loop
    rel := c.indrelid;
    attnums := attnums || c.attnum;
    last_column := format('t.%I', c.attname);
    compare := format('%s operator(%s.%%s) (%%s)::%s', replace(last_column, '%', '%%'),
      replace(c.operators::text, '%', '%%'), replace(c.type, '%', '%%'));
    if c.n < depth then
      source := source || format(compare, '=', format('$1[%s]', c.n)) || ' and ';
    end if;
    ascending := last_column || case when c.nulls_first then ' asc nulls first' else ' asc nulls last' end;
    descending := last_column || case when c.nulls_first then ' desc nulls last' else ' desc nulls first' end;
  end loop;
  source := format('from %s t where %s%s is not null', rel, source, last_column);

  select array_agg(a.attnum order by n),
    'array[' || string_agg(transparent_cache.render_text(format('t.%I', a.attname)), ', ' order by n) || ']'
  into key_attnums, key_image
  from pg_index i, generate_series(0, i.indnkeyatts - 1) n, pg_attribute a
  where i.indrelid = rel and i.indisprimary and a.attrelid = rel and a.attnum = i.indkey[n];
  if key_image is null or cardinality(attnums) <> depth then
    raise undefined_object;
  end if;
end
$$;
