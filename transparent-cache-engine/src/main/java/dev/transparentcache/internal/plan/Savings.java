package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.maintenance.Costs;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;

/** The database time that one shape's hits have saved, from what its misses cost. */
final class Savings {
  private final LongSupplier hits;
  private final Total total;

  // Guarded by this. Hits are valued in arrears, so that a hit itself does no arithmetic.
  private long cost;
  private long hitsValued;
  private long saved;

  private volatile long mean;

  /** Of all shapes, in nanoseconds. */
  static final class Total {
    private final LongAdder saved = new LongAdder();
    private final AtomicLong cheapest = new AtomicLong();

    long saved() {
      return saved.sum();
    }
  }

  Savings(LongSupplier hits, Total total) {
    this.hits = hits;
    this.total = total;
  }

  synchronized void measured(long nanos) {
    settle();
    cost = Costs.blend(cost, nanos);
    mean = Costs.average(mean, nanos);
    total.cheapest.accumulateAndGet(
        nanos, (known, given) -> known == 0 ? given : Math.min(known, given));
  }

  /** Of one run, or 0 if none has been measured. */
  synchronized long cost() {
    return cost;
  }

  /** Of the latest runs, with their waits; 0 if none has been measured. */
  long mean() {
    return mean;
  }

  /** Takes off what a hit has spent in the database. */
  synchronized void spent(long nanos) {
    saved -= nanos;
    total.saved.add(-nanos);
  }

  /**
   * Values the hits so far, and returns their worth. One that was only seeded counts as the
   * cheapest select.
   */
  synchronized long settle() {
    long now = hits.getAsLong();
    long more = (now - hitsValued) * (cost != 0 ? cost : total.cheapest.get());
    hitsValued = now;
    saved += more;
    total.saved.add(more);
    return saved;
  }
}
