package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * Starts and stops the capture of a table's writes. No outcome leaves an error in the server's log.
 */
public final class Watching {
  /** Longer than two intervals between the heartbeats of a node that has readers. */
  public static final Duration NOTICE = Duration.ofSeconds(25);

  private Watching() {}

  /**
   * Those of try_watch and try_unwatch, and READ_ONLY where the connection's default forbids DDL.
   */
  public enum Outcome {
    TRIGGERED,
    WATCHED,
    UNWATCHED,
    BUSY,
    DENIED,
    UNFIT,
    READ_ONLY
  }

  /** Adds to what is captured. The wanted capture's hidden columns play no part. */
  public static Outcome watch(Link link, long table, Capture wanted, Exclusions exclusions)
      throws SQLException {
    return call(
        link,
        "try_watch(?::bigint::oid, ?::text[]::name[], ?::text[]::name[], ?::text[], false)",
        table,
        wanted.logged().toArray(String[]::new),
        wanted.compared().toArray(String[]::new),
        exclusions.columnPatterns());
  }

  public static Outcome unwatch(Link link, long table) throws SQLException {
    return call(link, "try_unwatch(?::bigint::oid)", table);
  }

  /**
   * Notes that these tables are wanted for so much longer.
   *
   * @return by oid, true for each table that should be watched no more, and false for each that has
   *     yet to be given the patterns of the columns to hide
   */
  public static Map<Long, Boolean> review(
      Link link, long[] needed, Duration keep, Exclusions exclusions) throws SQLException {
    return link.write(
        "select rel::bigint, unwanted from transparent_cache.review_tables(?::bigint[]::oid[], ? *"
            + " interval '1 ms', ?::text[], ?::text[])",
        rows -> {
          Map<Long, Boolean> untidy = new HashMap<>();
          while (rows.next()) {
            untidy.put(rows.getLong(1), rows.getBoolean(2));
          }
          return untidy;
        },
        needed,
        keep.toMillis(),
        exclusions.tablePatterns(),
        exclusions.columnPatterns());
  }

  /**
   * Gives other nodes so long to renew their need for these tables. Returns whether any need lapses
   * that soon.
   */
  public static boolean release(Link link, long[] tables, Duration notice) throws SQLException {
    return link.write(
        "select transparent_cache.release_tables(?::bigint[]::oid[], ? * interval '1 ms')",
        rows -> rows.next() && rows.getBoolean(1),
        tables,
        notice.toMillis());
  }

  public static boolean isWatched(Link link, long table) throws SQLException {
    return Capture.of(link, table) != null;
  }

  private static Outcome call(Link link, String function, Object... values) throws SQLException {
    return link.define(
        "select case when "
            + Installer.IS_READ_ONLY
            + " then 'read_only' else transparent_cache."
            + function
            + " end",
        rows -> {
          rows.next();
          return Outcome.valueOf(rows.getString(1).toUpperCase(Locale.ROOT));
        },
        values);
  }
}
