package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.maintenance.Costs;

/**
 * Whether fetching just the rest of one plan's results is quicker than fetching all. Times are in
 * nanoseconds.
 */
public final class RemainderChoice {
  /** Until a statement is prepared on each connection, its time says little. */
  private static final int TRIALS = 16;

  /** The way that seems slower is still taken so often, since either may have changed. */
  private static final int CHOICES_PER_RETRY = 32;

  // Guarded by this.
  private long cost;
  private int runs;
  private int choices;

  /** The cost of the whole select is 0 while it is unknown. */
  public synchronized boolean prefersRemainder(long wholeCost) {
    return runs < TRIALS
        || (wholeCost != 0 && cost < wholeCost) != (++choices % CHOICES_PER_RETRY == 0);
  }

  /** With the search, the merging, and the drain that it needed, if any. */
  public synchronized void noteRun(long nanos) {
    cost = runs < TRIALS ? Costs.blend(cost, nanos) : cost + (nanos - cost) / 8;
    runs = Math.min(runs + 1, TRIALS);
  }

  /** It gave no result, so the whole select had to follow. */
  public synchronized void noteWaste(long nanos, long wholeCost) {
    cost = Math.max(cost, nanos + wholeCost);
    runs = TRIALS;
  }
}
