package dev.transparentcache.internal.spring;

import dev.transparentcache.internal.plan.ShapeActivity;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.report.Totals;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** Counts how entries follow changes: in all, and for the first shapes that changes reach. */
final class UpkeepMeters {
  private static final int MAX_SHAPES = 100;
  private static final Map<String, ToLongFunction<Totals>> OUTCOMES =
      Map.of(
          "patched",
          Totals::patches,
          "repaired",
          Totals::repairs,
          "evicted",
          Totals::evictionsByChanges);

  private final Tags tags;
  private final MeterRegistry registry;

  /** Meters refer to what they measure only weakly. Guarded by this. */
  private final Map<String, ShapeActivity> metered = new HashMap<>();

  private UpkeepMeters(Tags tags, MeterRegistry registry) {
    this.tags = tags;
    this.registry = registry;
  }

  static void bind(Shapes shapes, Tags tags, MeterRegistry registry) {
    UpkeepMeters meters = new UpkeepMeters(tags, registry);
    meters.register("changes", shapes, Shapes::totals, tags);
    shapes.onFirstChange(meters::add);
  }

  private synchronized void add(ShapeActivity shape) {
    if (metered.size() < MAX_SHAPES && metered.putIfAbsent(shape.id(), shape) == null) {
      register("shape.changes", shape, ShapeActivity::totals, tags.and("shape", shape.id()));
    }
  }

  private <T> void register(String name, T source, Function<T, Totals> totals, Tags own) {
    OUTCOMES.forEach(
        (outcome, count) ->
            FunctionCounter.builder(
                    CacheMeters.PREFIX + name,
                    source,
                    it -> (double) count.applyAsLong(totals.apply(it)))
                .description("What became of entries that a change reached")
                .tags(own.and("outcome", outcome))
                .register(registry));
  }
}
