package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.jdbc.Ticks;
import java.util.function.LongSupplier;

/** Stops filling a shape whose entries die before they are used, and tries it again later. */
final class Admission {
  /** Whoever marks a query as cacheable has a reason, so those get much longer to prove it. */
  private static final int WINDOW_IF_HINTED = 2000;

  private static final int WINDOW = 100;

  /** A hit saves about as much as this many fills cost. */
  private static final int FILLS_PER_HIT = 4;

  /** A retry is also judged after each stretch of this length, and ends if it looks hopeless. */
  private static final int STRETCH = 200;

  private static final int FILLS_PER_HIT_IF_HOPELESS = 20;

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
    return pausedUntil == 0 || resumes();
  }

  private boolean resumes() {
    if (clock.getAsLong() < pausedUntil) {
      return false;
    }
    synchronized (this) {
      if (pausedUntil != 0 && clock.getAsLong() >= pausedUntil) {
        // Hits on the entries that outlived the pause say nothing for new fills.
        hitsBefore = hits.getAsLong();
        pausedUntil = 0;
      }
    }
    return true;
  }

  synchronized void noteWasted() {
    if (!admits(false)) {
      return;
    }
    boolean windowEnds = ++wasted >= (hinted ? WINDOW_IF_HINTED : WINDOW);
    boolean retrying = nextPause > FIRST_PAUSE;
    if (!windowEnds && !(retrying && wasted % STRETCH == 0)) {
      return;
    }
    long hitsNow = hits.getAsLong();
    if ((hitsNow - hitsBefore) * (windowEnds ? FILLS_PER_HIT : FILLS_PER_HIT_IF_HOPELESS)
        < wasted) {
      pausedUntil = clock.getAsLong() + nextPause;
      nextPause = Math.min(2 * nextPause, LONGEST_PAUSE);

    } else if (windowEnds) {
      nextPause = FIRST_PAUSE;

    } else {
      return;
    }
    wasted = 0;
    hitsBefore = hitsNow;
  }
}
