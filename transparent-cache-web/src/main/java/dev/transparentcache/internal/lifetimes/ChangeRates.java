package dev.transparentcache.internal.lifetimes;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.plan.ShapeActivity;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.report.Totals;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** How often a change reaches one entry of each statement. One thread uses it at a time. */
final class ChangeRates {
  /** In seconds. What is older counts less and less. */
  private static final double MEMORY = 600;

  private final Map<ShapeActivity, Sample> samples = new WeakHashMap<>();

  private static final class Sample {
    private long takenAt;
    private long count;
    private double changes;
    private double entrySeconds;
  }

  /** Of all these entries together, in changes a second. */
  double of(List<StoredEntry> entries) {
    return entries.stream()
        .mapToDouble(entry -> rate(((WatchedPlan) entry.origin()).shape().activity()))
        .sum();
  }

  private double rate(ShapeActivity shape) {
    Totals totals = shape.totals();
    long count = totals.evictionsByChanges() + totals.patches() + totals.repairs();
    long now = Ticks.now();
    Sample sample = samples.computeIfAbsent(shape, any -> new Sample());
    if (sample.takenAt != 0) {
      double seconds = (double) (now - sample.takenAt) / 1e9;
      double kept = Math.exp(-seconds / MEMORY);
      sample.changes = kept * sample.changes + (double) (count - sample.count);
      sample.entrySeconds =
          kept * sample.entrySeconds + seconds * (double) Math.max(1, totals.entries());
    }
    sample.takenAt = now;
    sample.count = count;
    return sample.changes == 0 ? 0 : sample.changes / sample.entrySeconds;
  }
}
