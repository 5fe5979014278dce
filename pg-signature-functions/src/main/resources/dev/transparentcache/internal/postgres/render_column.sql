-- render_column(rel, attnum): SQL for one column of the rows "old" and "new": whether it changed,
-- the text of its value, with %1$s for the row, and a test of its type. "plain" is false if the text
-- depends on settings.
--
-- This SQL runs as the cache's owner on a table that may be another role's, and may have been
-- altered since. So it must not reach a user's cast or operator. It either takes any type as it is,
-- or has the test: that compares arrays, which the parser refuses for any other type.

create or replace function transparent_cache.render_column(
  rel regclass, attnum smallint, out changed text, out value text, out type_test text, out plain boolean)
language plpgsql stable set search_path = pg_catalog, pg_temp
as $$
declare
  -- A larger value counts as changed, since fetching it to compare would cost more than an eviction.
  max_compared constant integer := 8192;
  quoted text;
  field text;
  type regtype;
  fixed_length boolean;
  -- No value of it can be long. Each test costs every write, since a statement sets up its expressions anew.
  short_text boolean;
begin
  -- Always quoted, since PL/pgSQL reserves words that SQL does not.
  select '"' || replace(a.attname, '"', '""') || '"', a.atttypid, a.attlen > 0,
    a.atttypid = 'varchar'::regtype and a.atttypmod - 4 between 0 and 500
  into quoted, type, fixed_length, short_text
  from pg_attribute a where a.attrelid = rel and a.attnum = render_column.attnum;
  field := '%1$s.' || replace(quoted, '%', '%%');
  plain := transparent_cache.get_base_type(type) = any ('{int2,int4,int8,uuid,text,varchar,bool,numeric,bpchar}'::regtype[]);
  type_test := format('array[%s] = null::%s[]', field, type);

  if type = any ('{int2,int4,int8,bool,uuid,date,timestamp,timestamptz}'::regtype[]) then
    changed := format('old.%1$s is distinct from new.%1$s', quoted);
  elsif short_text then
    changed := format('old.%1$s collate "C" is distinct from new.%1$s', quoted);
  elsif type = any ('{text,varchar}'::regtype[]) then
    changed := format('octet_length(new.%1$s) > %2$s or old.%1$s collate "C" is distinct from new.%1$s', quoted, max_compared);
  else
    -- "Changed" means other bytes: 10.5 and 10.50 are equal, but they do not print alike.
    changed := format(case when fixed_length then '' else 'pg_column_size(old.%1$s) > %2$s or pg_column_size(new.%1$s) > %2$s or ' end
      || 'not record_image_eq(row(old.%1$s), row(new.%1$s))', quoted, max_compared);
    type_test := null;
  end if;

  if short_text or type = any ('{int2,int4,int8,uuid}'::regtype[]) then
    value := field || '::text';
  elsif type = any ('{text,varchar}'::regtype[]) then
    value := format('case when octet_length(%1$s) > 2000 then chr(1) else %1$s::text end', field);
  else
    value := replace(case when fixed_length then transparent_cache.render_text('#') else transparent_cache.render_value('#') end, '%', '%%');
    value := replace(value, '#', field);
  end if;
end
$$;
