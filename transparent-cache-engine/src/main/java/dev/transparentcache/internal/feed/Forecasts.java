package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.postgres.HiddenWriters;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.PlainTables;
import dev.transparentcache.internal.settings.Settings;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * This factory's commits that no drain has covered, where their statements tell which rows they may
 * have written. Such a commit holds back only the hits that it may concern.
 *
 * <p>A forecast counts only while the catalog says what it said as the commit began.
 */
public final class Forecasts {
  /** Each hit looks at all of them. */
  private static final int MAX_WRITES = 64;

  private static final int MAX_TABLES = 256;

  /** In a second. With fewer commits, a drain after each costs little. */
  private static final int BUSY_COMMITS = 50;

  private static final long SECOND = Ticks.ofMillis(1000);
  private static final long TABLE_MEMORY = 10 * SECOND;
  private static final long UNDER_WAY = Long.MAX_VALUE;

  private final Settings.Eagerness mode;

  /** The same object until it differs. */
  private volatile PlainTables plain = PlainTables.NONE;

  private volatile LoadConditions loads = LoadConditions.UNKNOWN;

  /** Never changed, only replaced. The newest comes first. */
  private volatile Forecast[] pending = {};

  // Guarded by this.

  private final Map<String, Long> writtenAt = new HashMap<>();
  private long countedSince;
  private int commits;

  /** The drain after which too many writes came to wait. Until the next, no forecast helps. */
  private volatile long overflowedAfter = -1;

  private volatile long busyUntil;

  /** One commit's. */
  static final class Forecast {
    private final List<RowWrite> writes;
    private final PlainTables basis;
    private final long began;
    private volatile long ended = UNDER_WAY;

    private Forecast(List<RowWrite> writes, PlainTables basis, long began) {
      this.writes = writes;
      this.basis = basis;
      this.began = began;
    }

    void end(long now) {
      ended = now;
    }
  }

  public Forecasts(Settings.Eagerness mode) {
    this.mode = mode;
  }

  /** A write that may hide a row from the loads that follow references to it has no forecast. */
  public void restrict(LoadConditions conditions) {
    loads = conditions;
  }

  /** Whether the values of a write that begins now are worth recording. */
  boolean areWanted(long drainedAt) {
    return !loads.opaque()
        && drainedAt != overflowedAfter
        && (mode == Settings.Eagerness.ALWAYS
            || (mode == Settings.Eagerness.TRUE && Ticks.now() < busyUntil));
  }

  /** Null if the commit must hold back every hit. */
  synchronized @Nullable Forecast begin(@Nullable List<RowWrite> writes, long drainedAt) {
    long now = Ticks.now();
    count(now);
    if (writes == null || !areWanted(drainedAt)) {
      return null;
    }
    boolean confined = true;
    for (RowWrite write : writes) {
      String table = write.mutation().table();
      if (writtenAt.size() < MAX_TABLES || writtenAt.containsKey(table)) {
        writtenAt.put(table, now);
      }
      confined &= write.isConfinedBy(plain) && !loads.mayHideRow(write.mutation());
    }
    Forecast forecast = new Forecast(writes, plain, now);
    List<Forecast> kept = new ArrayList<>(List.of(forecast));
    int size = writes.size();
    for (Forecast older : pending) {
      if (older.ended >= drainedAt) {
        kept.add(older);
        size += Math.max(older.writes.size(), 1);
      }
    }
    if (size > MAX_WRITES) {
      overflowedAfter = drainedAt;
      return null;
    } else if (!confined) {
      return null;
    }
    pending = kept.toArray(Forecast[]::new);
    return forecast;
  }

  /**
   * After when a drain must have begun, for a result that the writes which pass the test may
   * change.
   *
   * @param seen when the session last saw the database, perhaps with a commit that is under way
   */
  long drainAfter(long seen, long drainedAt, java.util.function.Predicate<RowWrite> concerns) {
    PlainTables now = plain;
    long latest = 0;
    for (Forecast commit : pending) {
      long ended = commit.ended;
      long after = ended != UNDER_WAY ? ended : commit.began <= seen ? seen : 0;
      if (after >= drainedAt
          && after > latest
          && (isOutdated(commit, now) || anyOf(commit, concerns))) {
        latest = after;
      }
    }
    return latest;
  }

  /** Asks the catalog about the tables that were written lately. */
  PlainTables read(Link link, HiddenWriters writers) throws SQLException {
    return PlainTables.among(tablesInUse(), loads.keys().keySet(), writers, link);
  }

  synchronized void learn(PlainTables tables) {
    if (!tables.equals(plain)) {
      plain = tables;
    }
  }

  private synchronized List<String> tablesInUse() {
    long now = Ticks.now();
    writtenAt.values().removeIf(moment -> now - moment > TABLE_MEMORY);
    return List.copyOf(writtenAt.keySet());
  }

  private void count(long now) {
    if (now - countedSince > SECOND) {
      countedSince = now;
      commits = 0;
    }
    if (++commits == BUSY_COMMITS) {
      busyUntil = now + 2 * SECOND;
    }
  }

  @SuppressWarnings("ReferenceEquality") // it may have differed in between
  private static boolean isOutdated(Forecast commit, PlainTables now) {
    return commit.basis != now;
  }

  private static boolean anyOf(Forecast commit, java.util.function.Predicate<RowWrite> concerns) {
    for (RowWrite write : commit.writes) {
      if (concerns.test(write)) {
        return true;
      }
    }
    return false;
  }
}
