-- NULL if the transaction may have run DDL. The counts can include the connection's last second.
select case when pg_catalog.current_setting('track_counts')::boolean and not exists (
    select from pg_catalog.unnest('{pg_catalog.pg_class,pg_catalog.pg_attribute,pg_catalog.pg_rewrite,pg_catalog.pg_inherits,pg_catalog.pg_proc,pg_catalog.pg_enum}'::regclass[]) c
    where pg_catalog.pg_stat_get_xact_tuples_inserted(c) + pg_catalog.pg_stat_get_xact_tuples_updated(c)
      + pg_catalog.pg_stat_get_xact_tuples_deleted(c) > 0)
  then transparent_cache.list_own_tables() end
