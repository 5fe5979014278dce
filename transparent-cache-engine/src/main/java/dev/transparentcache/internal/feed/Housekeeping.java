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
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Tells the database which tables this node needs, and stops the capture that nobody needs or may
 * have.
 */
public final class Housekeeping {
  private static final long LONGEST_INTERVAL = Ticks.ofMillis(15 * 60_000);
  private static final long RETRY_INTERVAL = Ticks.ofMillis(60_000);
  private static final long RETRY_IF_RELEASED = Ticks.ofMillis(5000);

  /** Other nodes may be about to release the table too. */
  private static final int NOTICES_TO_WAIT = 3;

  private static final long AFTER_SCHEMA_CHANGE = Ticks.ofMillis(2000);
  private static final Capture NOTHING_MORE = new Capture(Set.of(), Set.of(), Set.of());

  private final Catalog catalog;
  private final Duration unwatchAfter;
  private final boolean installs;
  private final long interval;
  private final Set<String> warned = new HashSet<>();
  private final FeedSchedule schedule;
  private final Duration notice;
  private final Map<Long, Release> releases = new ConcurrentHashMap<>();

  /** When other nodes were told. Used by the background thread alone. */
  private final Map<Release, Long> announced = new HashMap<>();

  private final AtomicLong due = new AtomicLong();
  private boolean hasRun;

  /** This node's wish that a table be captured no more. */
  public interface Release {
    boolean stands();

    /** The table is pinned, or another node needs it. */
    void refused();
  }

  public Housekeeping(
      Catalog catalog, FeedSchedule schedule, Duration unwatchAfter, boolean installs) {
    this.schedule = schedule;
    this.notice = unwatchAfter.compareTo(Watching.NOTICE) < 0 ? unwatchAfter : Watching.NOTICE;
    this.catalog = catalog;
    this.unwatchAfter = unwatchAfter;
    this.installs = installs;
    this.interval = Math.min(unwatchAfter.toNanos() / 4, LONGEST_INTERVAL);
  }

  /** A watched table may have become unfit. */
  public void noteSchemaChange() {
    runWithin(AFTER_SCHEMA_CHANGE);
  }

  public void release(long table, Release release) {
    releases.put(table, release);
    reviewNow();
  }

  /** Has the database told which tables this node needs. */
  public void reviewNow() {
    runWithin(0);
    schedule.wake();
  }

  long due() {
    return due.get();
  }

  void run(Link link) throws SQLException {
    due.set(Ticks.now() + interval);
    boolean first = !hasRun;
    hasRun = true;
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
    announceReleases(link);
    long[] needed =
        Arrays.stream(catalog.takeUsedTables())
            .filter(table -> !releases.containsKey(table))
            .toArray();
    Set<Long> busy = new HashSet<>();
    for (Map.Entry<Long, Boolean> table :
        Watching.review(link, needed, unwatchAfter, exclusions).entrySet()) {
      if (installs) {
        Watching.Outcome outcome =
            table.getValue()
                ? Watching.unwatch(link, table.getKey())
                : Watching.watch(link, table.getKey(), NOTHING_MORE, exclusions);
        if (outcome == Watching.Outcome.BUSY) {
          busy.add(table.getKey());
          runWithin(RETRY_INTERVAL);
        }
      } else if (!exclusions.equals(Exclusions.NONE)) {
        warnOnce(
            "Transparent Cache finds tables or columns watched that should not be; run the"
                + " migration that TransparentCache.installSql returns");
      }
    }
    followReleases(link, busy);
  }

  private void announceReleases(Link link) throws SQLException {
    releases.values().removeIf(release -> !release.stands());
    announced.keySet().retainAll(releases.values());
    for (Map.Entry<Long, Release> table : releases.entrySet()) {
      if (!announced.containsKey(table.getValue())) {
        // In case this fails.
        runWithin(notice.toNanos());
        Watching.release(link, new long[] {table.getKey()}, notice);
        announced.put(table.getValue(), Ticks.now());
      }
    }
  }

  private void followReleases(Link link, Set<Long> busy) throws SQLException {
    for (Map.Entry<Long, Release> table : Map.copyOf(releases).entrySet()) {
      Release release = table.getValue();
      long waited = Ticks.now() - announced.getOrDefault(release, Ticks.now());
      if (busy.contains(table.getKey())) {
        runWithin(RETRY_IF_RELEASED);
      } else if (!Watching.isWatched(link, table.getKey())) {
        releases.remove(table.getKey(), release);
      } else if (waited > NOTICES_TO_WAIT * notice.toNanos()) {
        releases.remove(table.getKey(), release);
        release.refused();
      } else {
        runWithin(waited < notice.toNanos() ? notice.toNanos() - waited : notice.toNanos() / 2);
      }
    }
  }

  private void runWithin(long nanos) {
    due.accumulateAndGet(Ticks.now() + nanos, Math::min);
  }

  private void warnOnce(String warning) {
    if (warned.add(warning)) {
      Logging.warn(warning);
    }
  }
}
