package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * When the background thread next has to work, and the means to wake it sooner. It renews the lease
 * ahead of readers only while they come so often that each renewal serves several.
 */
public final class FeedSchedule {
  /** Other nodes keep the log for 35 seconds, and a cursor that falls behind that means a flush. */
  private static final long IDLE_INTERVAL = Ticks.ofMillis(31_000);

  private static final long BUSY_MAINTENANCE = Ticks.ofMillis(10_000);

  /** The triggers stay awake for three minutes after a heartbeat. */
  private static final long IDLE_MAINTENANCE = Ticks.ofMillis(61_000);

  /** A check this old would lapse before the drain after next. */
  private static final long SCHEMA_DUE = Ticks.ofMillis(140);

  /** Below this lease, readers would mostly have to drain for themselves anyway. */
  private static final long SHORTEST_RENEWED = Ticks.ofMillis(10);

  /** Reads this close together count as one, as those of a request do. */
  private static final long BURST = Ticks.ofMillis(20);

  private final Lease lease;
  private final long leaseLength;

  /** When the latest bursts began, the newest first. Updates race, which only blurs the timing. */
  private final AtomicLongArray bursts = new AtomicLongArray(4);

  private volatile @Nullable Thread thread;

  /**
   * The start of the first fill that no check of the catalog has followed, if it is later than the
   * last check.
   */
  private volatile long uncheckedFill;

  public FeedSchedule(Lease lease) {
    this.lease = lease;
    this.leaseLength = Math.min(lease.maxStaleness(), Lease.MAX_SCHEMA_AGE);
  }

  public void noteRead(long now) {
    if (now - bursts.get(0) > BURST) {
      boolean asleep = !isBusy(now);
      for (int i = bursts.length() - 1; i > 0; i--) {
        bursts.set(i, bursts.get(i - 1));
      }
      bursts.set(0, now);
      if (asleep && (isBusy(now) || now - bursts.get(1) > BUSY_MAINTENANCE)) {
        wake();
      }
    }
  }

  /**
   * Has the catalog checked soon. Otherwise a partition could be attached, read into an entry and
   * detached again, and leave no trace for the check before the first hit.
   */
  public void noteFill(long now) {
    noteRead(now);
    if (uncheckedFill <= lease.schemaCheckedAt()) {
      uncheckedFill = now;
      wake();
    }
  }

  /** Whether a lease lasts long enough for the background thread to be of use in renewing it. */
  public boolean renewsLeases() {
    return leaseLength >= SHORTEST_RENEWED;
  }

  void runsOn(Thread worker) {
    thread = worker;
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  long nextDrain() {
    long due = lease.drainedAt() + IDLE_INTERVAL;
    if (isBusy(Ticks.now())) {
      due =
          Math.min(
              lease.drainedAt() + ahead(leaseLength),
              lease.schemaCheckedAt() + ahead(Lease.MAX_SCHEMA_AGE));
    }
    long fill = uncheckedFill;
    return fill > lease.schemaCheckedAt() ? Math.min(due, fill + SCHEMA_DUE) : due;
  }

  /** An idle node leaves the schema to its next reader. */
  boolean isSchemaCheckDue(long now) {
    return now >= lease.schemaCheckedAt() + SCHEMA_DUE
        && (isBusy(now) || uncheckedFill > lease.schemaCheckedAt());
  }

  long nextMaintenance(long last) {
    return last + (bursts.get(0) > last ? BUSY_MAINTENANCE : IDLE_MAINTENANCE);
  }

  private boolean isBusy(long now) {
    return renewsLeases()
        && now - bursts.get(bursts.length() - 1)
            < Math.max(2 * leaseLength, 2 * BURST * bursts.length());
  }

  /** Leaves a fifth of the time for the drain itself. */
  private static long ahead(long length) {
    return length - length / 5;
  }
}
