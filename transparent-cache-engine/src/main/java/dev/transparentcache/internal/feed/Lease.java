package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.postgres.PlainTables;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Says how recent a drain a read needs. All times are {@link Ticks}, and a drain counts from when
 * it began.
 */
public final class Lease {
  /** The promise for schema changes. */
  static final long MAX_SCHEMA_AGE = Ticks.ofMillis(250);

  private static final long NO_COMMIT = Long.MAX_VALUE;

  private final long maxStaleness;
  private final Forecasts forecasts;

  private volatile long drainedAt;
  private volatile long schemaCheckedAt;

  /** For every hit. */
  private final AtomicLong revokedAt = new AtomicLong();

  /** For some hits at least. */
  private final AtomicLong disturbedAt = new AtomicLong();

  private final AtomicLong schemaRevokedAt = new AtomicLong();

  /** No later than the start of any commit without a forecast that has not returned. */
  private volatile long committingSince = NO_COMMIT;

  /** Guarded by this. */
  private int committing;

  /** A drain, and a schema check, that began after these moments. */
  public record Need(long drainAfter, long schemaCheckAfter) {}

  public Lease(Duration maxStaleness, Forecasts forecasts) {
    this.forecasts = forecasts;
    this.maxStaleness = maxStaleness.toNanos();
  }

  /**
   * What a read that begins now needs.
   *
   * @param seen when the session last saw the database, itself or through a cached result
   * @param freshAfter the read must see every commit that returned before this
   * @param plannedAt when the result's definitions were known, so that a check could cover them
   * @param concerns whether a write may change the result
   */
  public Need forRead(
      long now,
      long seen,
      long freshAfter,
      long plannedAt,
      java.util.function.Predicate<RowWrite> concerns) {
    // Read before revokedAt, which a commit sets before it stops counting as under way.
    long mayHaveSeenCommit = committingSince <= seen ? seen : 0;
    long checkAfter = Math.max(Math.max(now - MAX_SCHEMA_AGE, plannedAt), schemaRevokedAt.get());
    // The check that is due may find that the forecasts were wrong.
    long forecast =
        forecasts.drainAfter(
            seen, drainedAt, schemaCheckedAt > checkAfter ? concerns : write -> true);
    return new Need(
        Math.max(
            Math.max(Math.max(now - maxStaleness, mayHaveSeenCommit), forecast),
            Math.max(freshAfter, revokedAt.get())),
        checkAfter);
  }

  /** For a statement that is made from a plan's definitions, and reads the rows themselves. */
  public Need forDefinitions(long now, long plannedAt) {
    return new Need(
        -1,
        Math.max(
            now - plannedAt < MAX_SCHEMA_AGE ? -1 : now - MAX_SCHEMA_AGE, schemaRevokedAt.get()));
  }

  /** For one who watches entries and is served none. */
  public Need within(long now, long maxAge) {
    return new Need(
        Math.max(now - maxAge, disturbedAt.get()),
        Math.max(now - Math.max(maxAge, MAX_SCHEMA_AGE), schemaRevokedAt.get()));
  }

  public boolean satisfies(Need need) {
    return drainedAt > need.drainAfter() && schemaCheckedAt > need.schemaCheckAfter();
  }

  public boolean wantsForecasts() {
    return forecasts.areWanted(drainedAt);
  }

  /** The next hit that it may concern drains, so a commit neither waits nor adds a round trip. */
  public ConnectionEvents.Commit beginCommit(@Nullable List<RowWrite> writes) {
    Forecasts.Forecast forecast = forecasts.begin(writes, drainedAt);
    if (forecast != null) {
      return altered -> {
        long now = Ticks.now();
        disturbedAt.accumulateAndGet(now, Math::max);
        forecast.end(now);
      };
    }
    commitBegins();
    return altered -> {
      long now = Ticks.now();
      revoke(new Need(now, altered ? now : -1));
      commitEnds();
    };
  }

  private synchronized void commitBegins() {
    if (committing++ == 0) {
      committingSince = Ticks.now();
    }
  }

  private synchronized void commitEnds() {
    if (--committing == 0) {
      committingSince = NO_COMMIT;
    }
  }

  /** No hit is served until the need is met. */
  public void revoke(Need need) {
    revokedAt.accumulateAndGet(need.drainAfter(), Math::max);
    disturbedAt.accumulateAndGet(need.drainAfter(), Math::max);
    schemaRevokedAt.accumulateAndGet(need.schemaCheckAfter(), Math::max);
  }

  /** Whether a commit or the application has asked for a drain that is still to come. */
  public boolean isRevoked() {
    return drainedAt <= disturbedAt.get();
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

  Forecasts forecasts() {
    return forecasts;
  }

  /** The tables are null unless the drain has checked the schema. */
  void renew(long began, @Nullable PlainTables checked) {
    if (checked != null) {
      forecasts.learn(checked);
      schemaCheckedAt = began;
    }
    drainedAt = began;
  }
}
