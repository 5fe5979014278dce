package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.report.ComputedReport;
import java.util.concurrent.atomic.LongAdder;

/** What has happened to the values of one method, cache or handler. */
public final class Producer {
  static final String OVERTAKEN = "one of its reads changed before it was done";

  private final String name;
  private final LongAdder hits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  private final LongAdder refusals = new LongAdder();
  private volatile String reason = "";
  private volatile boolean keeps = true;

  Producer(String name) {
    this.name = name;
  }

  /** Counts a run whose value is not kept. */
  public void refused(String why) {
    refusals.increment();
    reason = why;
    keeps = why.equals(OVERTAKEN);
  }

  /**
   * Counts a run that was not kept for a reason of its caller's, which says nothing of the next.
   */
  public void passed(String why) {
    refusals.increment();
    reason = why;
  }

  /** Gives a reason without counting a run. */
  public void explain(String why) {
    reason = why;
  }

  /** Whether a run is likely to be kept, so that waiting for it pays. */
  boolean keeps() {
    return keeps;
  }

  void hit() {
    hits.increment();
  }

  void kept() {
    misses.increment();
    keeps = true;
  }

  ComputedReport report() {
    return new ComputedReport(name, hits.sum(), misses.sum(), refusals.sum(), reason);
  }
}
