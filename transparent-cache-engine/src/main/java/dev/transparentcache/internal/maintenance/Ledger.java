package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.jdbc.Ticks;
import java.util.function.LongSupplier;

/**
 * Whether keeping one plan's entries current saves time, against evicting them. Times are in
 * nanoseconds.
 *
 * <p>A plan earns it when results that a change has evicted are asked for again. From then on each
 * patch or repair is credited with the run that it saved, and all that it costs is debited. A plan
 * that falls into debt is evicted as before, for longer each time.
 */
public final class Ledger {
  private static final int REREADS_TO_EARN = 2;
  private static final int LOSSES_PER_REREAD = 8;
  private static final int REMEMBERED_LOSSES = 1024;

  /**
   * A key that no change has evicted yet gets a basis only while at least one in so many misses is
   * a reread.
   */
  private static final int MISSES_PER_REREAD = 3;

  /** Holding a change in a backlog and working it in. */
  private static final long CHANGE_COST = 5000;

  /** Making a sheet, and the memory that it takes. */
  private static final long SHEET_COST = 20_000;

  /** No residual query is quicker. */
  private static final long CHEAPEST_REPAIR = 250_000;

  /** Until a statement is prepared on each connection, its time says little. */
  private static final int TRIAL_REPAIRS = 32;

  private static final int DECLINED_PER_TRIAL = 32;

  /** In runs of the basis. */
  private static final int MAX_DEBT = 50;

  private static final int MAX_CREDIT = 200;
  private static final long FIRST_PAUSE = Ticks.ofMillis(2000);
  private static final long LONGEST_PAUSE = Ticks.ofMillis(128_000);

  private final LongSupplier selectCost;
  private final LongSupplier clock;
  private volatile boolean earned;
  private volatile boolean hasLost;

  // Guarded by this.
  private int[] lostKeys = {};
  private int losses;
  private int rereads;
  private int misses;
  private long balance;
  private long basisCost;
  private long repairCost;
  private int repairs;
  private int declined;
  private long pausedUntil;
  private long nextPause = FIRST_PAUSE;

  /** The cost is 0 while it is unknown. */
  Ledger(LongSupplier selectCost, LongSupplier clock) {
    this.selectCost = selectCost;
    this.clock = clock;
  }

  /** A changed row has evicted the entry with this hash of its key. */
  public synchronized void noteLoss(int key) {
    if (!hasLost) {
      lostKeys = new int[REMEMBERED_LOSSES];
      hasLost = true;
    }
    lostKeys[Math.floorMod(key, REMEMBERED_LOSSES)] = key;
    losses++;
    age();
  }

  public synchronized void noteBasis(long nanos) {
    basisCost = Costs.blend(basisCost, nanos);
    book(rerunCost(nanos) - nanos - SHEET_COST);
  }

  /** Time that gave no result. */
  public synchronized void noteWaste(long nanos) {
    book(-nanos);
  }

  public synchronized void notePatch(long basisNanos, long nanos) {
    book(rerunCost(basisNanos) - nanos);
  }

  public synchronized void noteRepair(long basisNanos, long nanos) {
    repairCost = Costs.blend(repairCost, nanos);
    long saved = rerunCost(basisNanos) - nanos;
    book(repairs < TRIAL_REPAIRS ? Math.max(saved, 0) : saved);
    repairs = Math.min(repairs + 1, TRIAL_REPAIRS);
  }

  synchronized void noteChanges(int count) {
    book(-count * CHANGE_COST);
  }

  boolean isEarned() {
    return earned;
  }

  synchronized boolean isPaused() {
    return clock.getAsLong() < pausedUntil;
  }

  /** Whether the miss on this key should fill an entry that is kept current. */
  boolean admits(int key) {
    return hasLost && admitsAfterLosses(key);
  }

  /** Whether so many changes are less work than the entry's basis. */
  static boolean holdsBack(int changes, long basisNanos) {
    return changes * CHANGE_COST <= basisNanos;
  }

  synchronized boolean prefersRepair(long basisNanos) {
    return basisNanos > CHEAPEST_REPAIR
        && (repairs < TRIAL_REPAIRS
            || repairCost < basisNanos
            || ++declined % DECLINED_PER_TRIAL == 0);
  }

  private synchronized boolean admitsAfterLosses(int key) {
    int place = Math.floorMod(key, REMEMBERED_LOSSES);
    boolean reread = lostKeys[place] == key;
    if (reread) {
      lostKeys[place] = ~key;
      rereads++;
    }
    misses++;
    age();
    if (!earned
        && rereads >= REREADS_TO_EARN
        && rereads * LOSSES_PER_REREAD >= losses
        && !isPaused()) {
      earned = true;
      balance = 0;
    }
    return earned && (reread || rereads * MISSES_PER_REREAD >= misses);
  }

  private void age() {
    if (Math.max(losses, misses) > REMEMBERED_LOSSES) {
      losses /= 2;
      misses /= 2;
      rereads /= 2;
    }
  }

  /** What the select itself would take, for values whose basis took so long. */
  private long rerunCost(long basisNanos) {
    long select = selectCost.getAsLong();
    return select == 0 || select >= basisCost
        ? basisNanos
        : (long) ((double) basisNanos * (double) select / (double) basisCost);
  }

  private void book(long saved) {
    long run = Math.max(Math.max(basisCost, selectCost.getAsLong()), SHEET_COST);
    balance = Math.min(balance + saved, MAX_CREDIT * run);
    if (balance == MAX_CREDIT * run) {
      nextPause = FIRST_PAUSE;
    } else if (earned && balance < -MAX_DEBT * run) {
      earned = false;
      rereads = 0;
      losses = 0;
      misses = 0;
      pausedUntil = clock.getAsLong() + nextPause;
      nextPause = Math.min(2 * nextPause, LONGEST_PAUSE);
    }
  }
}
