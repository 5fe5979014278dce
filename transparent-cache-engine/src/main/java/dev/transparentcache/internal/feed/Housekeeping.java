package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Capture;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.Exclusions;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Watching;
import dev.transparentcache.internal.report.Logging;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Tells the database which tables this node needs, and stops the capture that nobody needs or may
 * have.
 */
public final class Housekeeping {
  private static final long LONGEST_INTERVAL = Ticks.ofMillis(15 * 60_000);
  private static final long RETRY_INTERVAL = Ticks.ofMillis(60_000);
  private static final long AFTER_SCHEMA_CHANGE = Ticks.ofMillis(2000);
  private static final Capture NOTHING_MORE = new Capture(Set.of(), Set.of(), Set.of());

  private final Catalog catalog;
  private final Duration unwatchAfter;
  private final boolean installs;
  private final long interval;
  private final Set<String> warned = new HashSet<>();
  private volatile long due;

  public Housekeeping(Catalog catalog, Duration unwatchAfter, boolean installs) {
    this.catalog = catalog;
    this.unwatchAfter = unwatchAfter;
    this.installs = installs;
    this.interval = Math.min(unwatchAfter.toNanos() / 4, LONGEST_INTERVAL);
  }

  /** A watched table may have become unfit. */
  public void noteSchemaChange() {
    due = Math.min(due, Ticks.now() + AFTER_SCHEMA_CHANGE);
  }

  long due() {
    return due;
  }

  void run(Link link) throws SQLException {
    boolean first = due == 0;
    due = Ticks.now() + interval;
    Exclusions exclusions = catalog.exclusions();
    if (first) {
      exclusions
          .unmatched(link)
          .forEach(
              name ->
                  warnOnce(
                      "Transparent Cache excludes "
                          + name
                          + ", which names nothing in the database"));
    }
    for (Map.Entry<Long, Boolean> table :
        Watching.review(link, catalog.takeUsedTables(), unwatchAfter, exclusions).entrySet()) {
      if (installs) {
        Watching.Outcome outcome =
            table.getValue()
                ? Watching.unwatch(link, table.getKey())
                : Watching.watch(link, table.getKey(), NOTHING_MORE, exclusions);
        if (outcome == Watching.Outcome.BUSY) {
          due = Math.min(due, Ticks.now() + RETRY_INTERVAL);
        }
      } else if (!exclusions.equals(Exclusions.NONE)) {
        warnOnce(
            "Transparent Cache finds tables or columns watched that should not be; run the"
                + " migration that TransparentCache.installSql returns");
      }
    }
  }

  private void warnOnce(String warning) {
    if (warned.add(warning)) {
      Logging.warn(warning);
    }
  }
}
