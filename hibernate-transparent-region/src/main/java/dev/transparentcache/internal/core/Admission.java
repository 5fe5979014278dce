package dev.transparentcache.internal.core;

import dev.transparentcache.internal.jdbc.Ticks;
import java.util.function.LongSupplier;

/** Stops filling a shape whose entries die before they are used, and tries it again later. */
final class Admission {
  /** Whoever marks a query as cacheable has a reason, so those get much longer to prove it. */
  private static final int WINDOW_IF_HINTED = 2000;

  private static final int WINDOW = 100;

  /** A hit saves about as much as this many fills cost. */
  private static final int FILLS_PER_HIT = 4;

  private static final long FIRST_PAUSE = Ticks.ofMillis(2000);
  private static final long LONGEST_PAUSE = Ticks.ofMillis(64_000);

  private final LongSupplier hits;
  private final LongSupplier clock;
  private volatile boolean hinted;
  private volatile long pausedUntil;

  // Guarded by this.
  private int wasted;
  private long hitsBefore;
  private long nextPause = FIRST_PAUSE;

  Admission(LongSupplier hits, LongSupplier clock) {
    this.hits = hits;
    this.clock = clock;
  }

  boolean admits(boolean withHint) {
    if (withHint && !hinted) {
      hinted = true;
    }
    return pausedUntil == 0 || clock.getAsLong() >= pausedUntil;
  }

  synchronized void noteWasted() {
    if (!admits(false) || ++wasted < (hinted ? WINDOW_IF_HINTED : WINDOW)) {
      return;
    }
    long hitsNow = hits.getAsLong();
    if ((hitsNow - hitsBefore) * FILLS_PER_HIT < wasted) {
      pausedUntil = clock.getAsLong() + nextPause;
      nextPause = Math.min(2 * nextPause, LONGEST_PAUSE);
    } else {
      nextPause = FIRST_PAUSE;
    }
    wasted = 0;
    hitsBefore = hitsNow;
  }
}
