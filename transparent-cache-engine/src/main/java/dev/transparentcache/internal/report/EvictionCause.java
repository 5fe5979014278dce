package dev.transparentcache.internal.report;

/** Why an entry left the cache. The public API has the same names, and says what each means. */
public enum EvictionCause {
  ROW_CHANGED,
  TABLE_CHANGED,
  SCHEMA_CHANGED,
  FLUSHED,
  CAPACITY,
  EXPLICIT
}
