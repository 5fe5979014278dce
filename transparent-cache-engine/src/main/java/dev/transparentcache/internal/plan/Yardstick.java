package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.maintenance.Costs;

/**
 * Takes the queueing out of measured times, by how much longer drains take than they can. On a busy
 * machine a hit does not save the wait for a processor, but leaves it to the next statement. Times
 * are in nanoseconds, and updates race.
 */
final class Yardstick {
  /** Beyond this, a drain's time is that of the network. */
  private static final long LARGEST_UNIT = 500_000;

  private static final int SLOW_RISE = 64;

  // Of a small drain.
  private volatile long mean = LARGEST_UNIT / 2;
  private volatile long quickest = mean;
  private volatile boolean measured;

  void noteSmallDrain(long nanos) {
    long before = measured ? quickest : nanos;
    mean = measured ? Costs.average(mean, nanos) : nanos;
    quickest =
        Math.max(
            nanos < before ? (before + nanos) / 2 : Math.min(nanos, before + before / SLOW_RISE),
            SLOW_RISE);
    measured = true;
  }

  /** Half a small drain that has not queued: about a cheap select, or a trigger. */
  long unit() {
    return Math.min(quickest / 2, LARGEST_UNIT);
  }

  /**
   * What a hit saves, where a miss with its probe takes so long. That queues once, as a drain does.
   */
  long savedBy(long missNanos) {
    long unit = unit();
    return Math.max(missNanos - Math.max(mean - quickest, 0), unit) - unit / 4;
  }

  /** Of work that may have queued any number of times. */
  long withoutQueueing(long nanos) {
    return Math.min(nanos, (long) (nanos * ((double) quickest / Math.max(mean, 1))));
  }
}
