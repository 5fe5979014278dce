package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.plan.ShapeActivity;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Capture;
import dev.transparentcache.internal.redis.codec.KeyParts;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.TableWatch;
import dev.transparentcache.internal.signature.Template;
import java.time.Duration;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Which plans' results are shared, and under which name. */
final class Plans {
  private static final long REFUSAL_TIME = Ticks.ofMillis(60_000);

  private final @Nullable Duration minCost;
  private final LongSupplier trip;

  /** Guarded by this. */
  private final Map<WatchedPlan, Known> known = new WeakHashMap<>();

  private static final class Known {
    private final byte[] name;
    private volatile long refusedUntil;

    Known(WatchedPlan plan) {
      name = KeyParts.of(plan);
    }
  }

  Plans(@Nullable Duration minCost, LongSupplier trip) {
    this.minCost = minCost;
    this.trip = trip;
  }

  /** One that has not run on this node yet is taken to be worth it. */
  boolean isShared(WatchedPlan plan, Object[] values) {
    ShapeActivity activity = plan.shape().activity();
    long cost = activity.cost();
    String obstacle;
    if (cost != 0 && cost <= (minCost == null ? trip.getAsLong() : minCost.toNanos())) {
      obstacle =
          minCost == null
              ? "it takes no longer than a trip to Redis"
              : "it takes no longer than " + Settings.PREFIX + "redis.min_cost";
    } else if (plan.plan().rules().mayRound(values)) {
      obstacle = "it mixes floats with other numbers in a list";
    } else if (plan.plan().watches().stream()
        .map(TableWatch::template)
        .anyMatch(Plans::readsHiddenColumn)) {
      obstacle = "it reads a column in " + Settings.PREFIX + "exclude_columns";
    } else {
      return Ticks.now() >= of(plan).refusedUntil;
    }
    activity.notShared(obstacle);
    return false;
  }

  /** For a while, nobody asks or waits for its results. */
  void refuse(WatchedPlan plan, String reason) {
    of(plan).refusedUntil = Ticks.now() + REFUSAL_TIME;
    plan.shape().activity().notShared(reason);
  }

  byte[] nameOf(WatchedPlan plan) {
    return of(plan).name;
  }

  private synchronized Known of(WatchedPlan plan) {
    return known.computeIfAbsent(plan, Known::new);
  }

  private static boolean readsHiddenColumn(Template template) {
    Capture capture = template.table().capture();
    return capture == null
        || (!capture.hidden().isEmpty()
            && template.table().columns().stream()
                .anyMatch(
                    column ->
                        template.reads().get(column.number())
                            && capture.hidden().contains(column.name())));
  }
}
