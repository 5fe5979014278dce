package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.feed.Housekeeping;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.signature.Uncacheable;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The time that caching one table has saved, less what it has cost. Times are in nanoseconds. A
 * table that stays in debt is paused, for longer each time.
 */
final class TableAccount {
  private static final long SECOND = Ticks.ofMillis(1000);

  /** So that past gains do not hide a new loss for long. */
  private static final long MAX_CREDIT = 60 * SECOND;

  private static final int DEBT_IN_UNITS = 5000;

  /** Hits on a dear select may be far apart. */
  private static final int DEBT_IN_SELECTS = 20;

  private static final long SHORTEST_DEBT = 5 * SECOND;
  private static final long LONGEST_WAIT = SECOND / 20;

  /** A loss of less than one in so many seconds is not worth a pause. */
  private static final int FORGIVEN_SHARE = 100;

  private static final long FIRST_PAUSE = 120 * SECOND;
  private static final long LONGEST_PAUSE = 16 * FIRST_PAUSE;
  private static final long RESPITE = 900 * SECOND;

  private final LongSupplier clock;
  private final LongAdder unbooked = new LongAdder();
  private volatile long dearest;
  private volatile long neededUntil;
  private volatile @Nullable Pause pause;

  // Guarded by this.
  private long balance;
  private long bookedAt;
  private long solventAt;
  private long nextPause = FIRST_PAUSE;
  private long triggersStayUntil;

  /** One time without the cache. */
  final class Pause implements Housekeeping.Release {
    private final long until;
    private final long length;
    private final Uncacheable reason;

    private Pause(long now, long length, String table) {
      this.until = now + length;
      this.length = length;
      this.reason =
          new Uncacheable(
              "caching "
                  + table
                  + " cost more time than it saved, so it is left alone for a while");
    }

    Uncacheable reason() {
      return reason;
    }

    Duration length() {
      return Duration.ofNanos(length);
    }

    @Override
    public boolean stands() {
      return equals(pause) && clock.getAsLong() < until;
    }

    @Override
    public void refused() {
      judgeWithoutTriggers(this);
    }
  }

  TableAccount(LongSupplier clock) {
    this.clock = clock;
    this.bookedAt = clock.getAsLong();
    this.solventAt = bookedAt;
  }

  /** Null while the table is cached. */
  @Nullable Pause pause() {
    Pause last = pause;
    return last != null && last.stands() ? last : null;
  }

  void credit(long saved) {
    unbooked.add(saved);
    if (saved > dearest) {
      dearest = saved;
    }
  }

  void debit(long spent) {
    // A stall says nothing of the table.
    unbooked.add(-Math.min(spent, Math.max(LONGEST_WAIT, dearest)));
  }

  /** Something rests on the table whose worth is not known. Returns whether that ends a pause. */
  boolean insist() {
    long now = clock.getAsLong();
    if (neededUntil - now > RESPITE / 2) {
      return false;
    }
    synchronized (this) {
      neededUntil = now + RESPITE;
      boolean paused = pause() != null;
      pause = null;
      return paused;
    }
  }

  /**
   * Books all so far, with what a drain's rows have cost. Returns the pause that this begins, if
   * any.
   *
   * @param triggers in the writers, which only unwatching saves
   */
  synchronized @Nullable Pause book(long triggers, long draining, long unit, String table) {
    long now = clock.getAsLong();
    long gained = unbooked.sumThenReset() - draining - (now < triggersStayUntil ? 0 : triggers);
    long forgiven = Math.min(Math.max(-balance, 0), (now - bookedAt) / FORGIVEN_SHARE);
    balance =
        pause() != null || now < neededUntil
            ? 0
            : Math.min(balance + forgiven + gained, MAX_CREDIT);
    bookedAt = now;
    long maxDebt = Math.max(Math.max(DEBT_IN_UNITS * unit, DEBT_IN_SELECTS * dearest), SECOND);
    if (balance >= 0 || balance - gained >= 0) {
      solventAt = now;
      nextPause = balance > maxDebt ? FIRST_PAUSE : nextPause;
    }
    if (balance > -maxDebt || now - solventAt < SHORTEST_DEBT) {
      return null;
    }
    Pause begun = new Pause(now, nextPause, table);
    pause = begun;
    nextPause = Math.min(2 * nextPause, LONGEST_PAUSE);
    balance = 0;
    return begun;
  }

  /** Its hits need not pay for triggers that fire anyway. */
  private synchronized void judgeWithoutTriggers(Pause refused) {
    long now = clock.getAsLong();
    if (refused.stands() && now >= triggersStayUntil) {
      triggersStayUntil = now + LONGEST_PAUSE;
      pause = null;
    }
  }
}
