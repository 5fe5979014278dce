package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Says how recent a drain a read needs. All times are {@link Ticks}, and a drain counts from when
 * it began.
 */
public final class Lease {
  /** The promise for schema changes. */
  static final long MAX_SCHEMA_AGE = Ticks.ofMillis(250);

  private static final long NO_COMMIT = Long.MAX_VALUE;

  private final long maxStaleness;

  private volatile long drainedAt;
  private volatile long schemaCheckedAt;
  private final AtomicLong revokedAt = new AtomicLong();
  private final AtomicLong schemaRevokedAt = new AtomicLong();

  /** No later than the start of any commit that has not returned. */
  private volatile long committingSince = NO_COMMIT;

  /** Guarded by this. */
  private int committing;

  /** A drain, and a schema check, that began after these moments. */
  public record Need(long drainAfter, long schemaCheckAfter) {}

  public Lease(Duration maxStaleness) {
    this.maxStaleness = maxStaleness.toNanos();
  }

  /**
   * What a read that begins now needs.
   *
   * @param seen when the session last saw the database, itself or through a cached result
   * @param freshAfter the read must see every commit that returned before this
   * @param plannedAt when the result's definitions were known, so that a check could cover them
   */
  public Need forRead(long now, long seen, long freshAfter, long plannedAt) {
    // Read before revokedAt, which a commit sets before it stops counting as under way.
    long mayHaveSeenCommit = committingSince <= seen ? seen : 0;
    return new Need(
        Math.max(
            Math.max(now - maxStaleness, mayHaveSeenCommit), Math.max(freshAfter, revokedAt.get())),
        Math.max(Math.max(now - MAX_SCHEMA_AGE, plannedAt), schemaRevokedAt.get()));
  }

  /** For one who watches entries and is served none. */
  public Need within(long now, long maxAge) {
    return new Need(
        Math.max(now - maxAge, revokedAt.get()),
        Math.max(now - Math.max(maxAge, MAX_SCHEMA_AGE), schemaRevokedAt.get()));
  }

  public boolean satisfies(Need need) {
    return drainedAt > need.drainAfter() && schemaCheckedAt > need.schemaCheckAfter();
  }

  public synchronized void commitBegins() {
    if (committing++ == 0) {
      committingSince = Ticks.now();
    }
  }

  public synchronized void commitEnds() {
    if (--committing == 0) {
      committingSince = NO_COMMIT;
    }
  }

  /** No hit is served until the need is met. */
  public void revoke(Need need) {
    revokedAt.accumulateAndGet(need.drainAfter(), Math::max);
    schemaRevokedAt.accumulateAndGet(need.schemaCheckAfter(), Math::max);
  }

  /** Whether a commit or the application has asked for a drain that is still to come. */
  public boolean isRevoked() {
    return drainedAt <= revokedAt.get();
  }

  /** When the last finished drain began, or 0. */
  public long drainedAt() {
    return drainedAt;
  }

  long schemaCheckedAt() {
    return schemaCheckedAt;
  }

  long maxStaleness() {
    return maxStaleness;
  }

  void renew(long began, boolean schemaChecked) {
    if (schemaChecked) {
      schemaCheckedAt = began;
    }
    drainedAt = began;
  }
}
