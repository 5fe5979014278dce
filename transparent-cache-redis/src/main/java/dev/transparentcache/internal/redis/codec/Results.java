package dev.transparentcache.internal.redis.codec;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.shared.SharedResult;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A {@link SharedResult} as a list of plain values, and back. */
public final class Results {
  /**
   * How far the nodes' clocks may differ before an eviction or a region's expiry comes too late.
   */
  private static final long SKEW_MILLIS = 1000;

  private Results() {}

  public static List<?> plain(SharedResult result) {
    SharedResult.Kept kept = result.kept();
    return List.of(
        result.at().snapshot().toString(),
        System.currentTimeMillis() - TimeUnit.NANOSECONDS.toMillis(Ticks.now() - result.readAt()),
        result.cost(),
        result.pageEnd(),
        result.rows().count(),
        result.rows().cells(),
        kept == null
            ? List.of()
            : List.of(kept.basis(), kept.source().nanos(), kept.source().stamp(), kept.contents()),
        result.connectionsDiffer());
  }

  /** The list is one that {@link #plain} has made. */
  public static SharedResult of(List<?> plain, String epoch) {
    long ageMillis = Math.max(0, System.currentTimeMillis() - (Long) plain.get(1)) + SKEW_MILLIS;
    List<?> kept = (List<?>) plain.get(6);
    return new SharedResult(
        new Cursor(epoch, Snapshot.parse((String) plain.get(0))),
        Ticks.now() - Ticks.ofMillis(ageMillis),
        (Long) plain.get(2),
        List.copyOf((List<?>) plain.get(3)),
        new ResultRows((Object[]) plain.get(5), (Integer) plain.get(4)),
        kept.isEmpty()
            ? null
            : new SharedResult.Kept(
                (Long) kept.get(0),
                new KeptEntry.Source((Long) kept.get(1), (String) kept.get(2)),
                (List<?>) kept.get(3)),
        (Boolean) plain.get(7));
  }
}
