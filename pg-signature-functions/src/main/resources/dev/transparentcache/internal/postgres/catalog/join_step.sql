-- What list_joint_rows returns for one step, as a statement that the server plans once. The
-- fixed collation keeps DDL from changing its result type. A row of
-- kind P says that the name does not lead to just the rows of the table that was meant.
select pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true), pg_catalog.set_config('lock_timeout', '1ms', true),
  pg_catalog.set_config('row_security', 'off', true), pg_catalog.set_config('enable_seqscan', 'off', true),
  pg_catalog.set_config('jit', 'off', true), pg_catalog.set_config('plan_cache_mode', 'force_generic_plan', true);
select * from transparent_cache.drain_log(?::text::pg_snapshot, ?, :oid)
union all
select case when row_number() over so_far <= ?
             and sum(pg_column_size(image) + 64 * cardinality(image)) over so_far <= 8388608 then 'C' else '*' end::"char",
  null, null, null, null, null, null, image
from (select array[:values] collate "C" as image from :table t where :keys limit ?) joint_rows
window so_far as (rows unbounded preceding)
union all
select 'P', null, null, null, null, null, null, null
where not exists (select from pg_class where oid = :oid and oid = to_regclass(?)
                  and not relhassubclass and relfilenode = pg_relation_filenode(oid))
