package dev.transparentcache.hibernate;

/** The names of the settings. All are optional, and are checked at start. */
public final class TransparentCacheSettings {
  /** What every name starts with. */
  public static final String PREFIX = "hibernate.cache.transparent.";

  /** {@code auto} (the default), {@code predicate}, {@code bloom} or {@code table}. */
  public static final String SIGNATURES = PREFIX + "signatures";

  /**
   * How long a commit made elsewhere may stay unseen: {@code 100ms} by default, {@code 0} for
   * never.
   */
  public static final String MAX_STALENESS = PREFIX + "max_staleness";

  /**
   * {@code auto} (the default) installs the schema and triggers; {@code validate} only checks them.
   */
  public static final String INSTALL = PREFIX + "install";

  /** With {@code true}, every safe select is cached, with no hint or annotation. */
  public static final String CACHE_ALL_QUERIES = PREFIX + "cache_all_queries";

  /**
   * With {@code true}, each connection is asked for its role and settings before its first hit. For
   * a DataSource that hands out different connections to different callers.
   */
  public static final String CHECK_CONNECTIONS = PREFIX + "check_connections";

  /**
   * With {@code true} (the default), a transaction that may write sees every commit that returned
   * before it began or got a lock. With {@code false}, {@link #MAX_STALENESS} applies to it too.
   */
  public static final String FRESH_WRITERS = PREFIX + "fresh_writers";

  /**
   * With {@code true} (the default), results are patched or repaired after a change where that
   * saves time. With {@code false} they are evicted. {@code always} keeps them current from the
   * first miss, whatever it costs.
   */
  public static final String KEEP_CURRENT = PREFIX + "keep_current";

  /**
   * With {@code true} (the default), a select is answered from the rows of others where that is
   * exact, and associations that usually follow a miss are fetched along with it. {@code false}
   * turns both off. {@code always} fetches only the rows that are missing even where that takes
   * longer.
   */
  public static final String REUSE_ROWS = PREFIX + "reuse_rows";

  /**
   * Whether a commit holds back only the hits that its statements may concern: {@code true} (the
   * default) while commits are frequent, {@code false}, or {@code always}.
   */
  public static final String FORECAST_WRITES = PREFIX + "forecast_writes";

  /**
   * Whether a table that costs more time than it saves is left alone for a while: {@code true} by
   * default.
   */
  public static final String WITHDRAW = PREFIX + "withdraw";

  /** The entries in each region that Ehcache's configuration does not size: 50,000 by default. */
  public static final String MAX_ENTRIES = PREFIX + "max_entries";

  /** The estimated size of all that entries keep alive: an eighth of the heap by default. */
  public static final String MAX_MEMORY = PREFIX + "max_memory";

  /** Larger results are not cached: {@code 1MB} by default. */
  public static final String MAX_RESULT_SIZE = PREFIX + "max_result_size";

  /** The analysed statements that are kept: 5,000 by default. */
  public static final String MAX_STATEMENTS = PREFIX + "max_statements";

  /** The join templates that are kept: 10,000 by default. */
  public static final String MAX_TEMPLATES = PREFIX + "max_templates";

  /** Past this many changed rows in one drain, whole tables count as changed: 10,000 by default. */
  public static final String MAX_DRAIN_ROWS = PREFIX + "max_drain_rows";

  /** How long a table stays watched after the last lookup that read it: {@code 1h} by default. */
  public static final String UNWATCH_AFTER = PREFIX + "unwatch_after";

  /**
   * Tables that must never be watched, such as {@code audit_log, billing.*}. Their selects run
   * uncached.
   */
  public static final String EXCLUDE_TABLES = PREFIX + "exclude_tables";

  /** Columns whose values must never be logged, such as {@code account.password, *.ssn}. */
  public static final String EXCLUDE_COLUMNS = PREFIX + "exclude_columns";

  /** The longest that a computed value or a response is kept: {@code 10m} by default. */
  public static final String COMPUTED_MAX_AGE = PREFIX + "computed.max_age";

  /**
   * The estimated size of all computed values and responses: a sixteenth of the heap by default.
   */
  public static final String COMPUTED_MAX_MEMORY = PREFIX + "computed.max_memory";

  /** The longest that a proxy or a browser may keep a response: {@code 5m} by default. */
  public static final String WEB_MAX_LIFETIME = PREFIX + "web.max_lifetime";

  /** The proxies that are told when a response changes, such as {@code http://varnish:6081}. */
  public static final String WEB_PROXIES = PREFIX + "web.proxies";

  /**
   * Shares results between nodes through this Redis, such as {@code redis://host:6379}. Needs the
   * module {@code transparent-cache-redis}.
   */
  public static final String REDIS_URI = PREFIX + "redis.uri";

  /** The longest that a miss waits for an answer from Redis: {@code 50ms} by default. */
  public static final String REDIS_TIMEOUT = PREFIX + "redis.timeout";

  /** Nodes share only within one namespace: by default, the package that holds all entities. */
  public static final String REDIS_NAMESPACE = PREFIX + "redis.namespace";

  /** Selects that take less are not shared: by default, the measured time of a trip to Redis. */
  public static final String REDIS_MIN_COST = PREFIX + "redis.min_cost";

  /** How long a result stays in Redis: {@code 1h} by default. */
  public static final String REDIS_TTL = PREFIX + "redis.ttl";

  private TransparentCacheSettings() {}
}
