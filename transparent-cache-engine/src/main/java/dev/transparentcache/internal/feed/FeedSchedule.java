package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** When the background thread next has to drain, and the means to wake it sooner. */
public final class FeedSchedule {
  static final long IDLE_INTERVAL = Ticks.ofMillis(1000);
  private static final long SCHEMA_INTERVAL = Ticks.ofMillis(140);
  private static final long READ_RESOLUTION = Ticks.ofMillis(20);

  private final Lease lease;
  private volatile @Nullable Thread thread;
  private volatile long lastRead;

  public FeedSchedule(Lease lease) {
    this.lease = lease;
  }

  public void noteRead(long now) {
    long before = lastRead;
    if (now - before > READ_RESOLUTION) {
      lastRead = now;
      if (now - before > IDLE_INTERVAL) {
        wake();
      }
    }
  }

  void runsOn(Thread worker) {
    thread = worker;
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  long nextDrain() {
    if (Ticks.now() - lastRead > IDLE_INTERVAL) {
      return lease.drainedAt() + IDLE_INTERVAL;
    }
    long schemaDue = lease.schemaCheckedAt() + SCHEMA_INTERVAL;
    // Below a few milliseconds, readers would mostly have to drain for themselves anyway.
    return lease.maxStaleness() < Ticks.ofMillis(10)
        ? schemaDue
        : Math.min(schemaDue, lease.drainedAt() + lease.maxStaleness() / 2);
  }

  /** An idle node leaves the schema to its next reader. */
  boolean isSchemaCheckDue(long now) {
    return now - lastRead <= IDLE_INTERVAL && now >= lease.schemaCheckedAt() + SCHEMA_INTERVAL;
  }
}
