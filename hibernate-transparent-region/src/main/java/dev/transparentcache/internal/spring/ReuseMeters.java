package dev.transparentcache.internal.spring;

import dev.transparentcache.internal.plan.ReuseCount;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.report.ReuseWay;
import dev.transparentcache.internal.report.ShapeReport;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.ArrayList;
import java.util.List;

/** Counts how shapes profit from each other's rows: in all, and for the first pairs that do. */
final class ReuseMeters {
  private static final int MAX_PAIRS = 100;
  private static final String DESCRIPTION =
      "Selects that were answered from other entries or fetched along with another";

  private final Tags tags;
  private final MeterRegistry registry;

  /** Meters refer to what they measure only weakly. Guarded by this. */
  private final List<ReuseCount> metered = new ArrayList<>();

  private ReuseMeters(Tags tags, MeterRegistry registry) {
    this.tags = tags;
    this.registry = registry;
  }

  static void bind(Shapes shapes, Tags tags, MeterRegistry registry) {
    for (ReuseWay way : ReuseWay.values()) {
      FunctionCounter.builder(
              CacheMeters.PREFIX + "reuse",
              shapes,
              all -> (double) all.totals().reuses().getOrDefault(way, 0L))
          .description(DESCRIPTION)
          .tags(tags.and("way", way.label()))
          .register(registry);
    }
    shapes.onFirstReuse(new ReuseMeters(tags, registry)::add);
  }

  private synchronized void add(ReuseCount count) {
    if (metered.size() < MAX_PAIRS) {
      metered.add(count);
      FunctionCounter.builder(
              CacheMeters.PREFIX + "shape.reuse", count, it -> (double) it.times().sum())
          .description(DESCRIPTION)
          .tags(
              tags.and(
                  "way",
                  count.way().label(),
                  "shape",
                  ShapeReport.idOf(count.sql()),
                  "source",
                  ShapeReport.idOf(count.sourceSql())))
          .register(registry);
    }
  }
}
