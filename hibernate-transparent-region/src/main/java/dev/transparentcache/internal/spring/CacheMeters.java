package dev.transparentcache.internal.spring;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.hibernate.TransparentCache.Counts;
import dev.transparentcache.internal.orm.CacheProvider;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;

/**
 * Publishes each cache's totals. It is no MeterBinder, because those are created with the registry,
 * which the DataSource may itself be waiting for.
 */
final class CacheMeters implements SmartInitializingSingleton {
  static final String PREFIX = "transparent.cache.";

  private final ListableBeanFactory beans;

  /** Meters refer to what they measure only weakly. */
  private final Map<String, TransparentCache> caches = new HashMap<>();

  CacheMeters(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void afterSingletonsInstantiated() {
    MeterRegistry registry = beans.getBeanProvider(MeterRegistry.class).getIfUnique();
    if (registry != null) {
      caches.putAll(Caches.in(beans));
      caches.forEach((name, cache) -> bind(cache, tagsOf(name), registry));
      Caches.factoriesIn(beans)
          .forEach((name, factory) -> RedisMeters.bind(factory, tagsOf(name), registry));
      Caches.factoriesIn(beans)
          .forEach(
              (name, factory) ->
                  CacheProvider.shapesOf(factory)
                      .ifPresent(
                          shapes -> {
                            UpkeepMeters.bind(shapes, tagsOf(name), registry);
                            ReuseMeters.bind(shapes, tagsOf(name), registry);
                          }));
    }
  }

  /** Code that reads every meter with "cache" in its name expects the tags of Micrometer's own. */
  private static Tags tagsOf(String factory) {
    return Tags.of("entityManagerFactory", factory, "name", factory, "cache", factory);
  }

  private static void bind(TransparentCache cache, Tags tags, MeterRegistry registry) {
    Map.<String, ToLongFunction<Counts>>of(
            "hit", Counts::hits, "miss", Counts::misses, "bypass", Counts::bypasses)
        .forEach(
            (result, count) ->
                counter("lookups", cache, count)
                    .description("Selects: queries, finds and lazy loads")
                    .tags(tags.and("result", result))
                    .register(registry));
    Map.<String, ToLongFunction<TransparentCache.Computed>>of(
            "hit",
            TransparentCache.Computed::hits,
            "miss",
            TransparentCache.Computed::misses,
            "bypass",
            TransparentCache.Computed::bypasses)
        .forEach(
            (result, count) ->
                FunctionCounter.builder(
                        PREFIX + "computed",
                        cache,
                        it -> (double) it.computed().stream().mapToLong(count).sum())
                    .description("Computed values and responses")
                    .tags(tags.and("result", result))
                    .register(registry));
    for (Cause cause : Cause.values()) {
      counter("evictions", cache, counts -> counts.evictions().getOrDefault(cause, 0L))
          .description("Entries that left the cache")
          .tags(tags.and("cause", cause.name().toLowerCase(Locale.ROOT)))
          .register(registry);
    }
    FunctionCounter.builder(
            PREFIX + "time.saved", cache, it -> (double) it.timeSaved().toNanos() / 1e9)
        .description("Database time that hits have saved")
        .baseUnit("seconds")
        .tags(tags)
        .register(registry);
    Gauge.builder(PREFIX + "entries", cache, it -> (double) it.health().counts().entries())
        .description("Entries in the cache")
        .tags(tags)
        .register(registry);
    Gauge.builder(PREFIX + "caching", cache, it -> it.health().caching() ? 1 : 0)
        .description("1 while the cache works, 0 while every query runs uncached")
        .tags(tags)
        .register(registry);
    TimeGauge.builder(
            PREFIX + "lag", cache, TimeUnit.NANOSECONDS, it -> (double) it.health().lag().toNanos())
        .description("The age of the last drain of the change log")
        .tags(tags)
        .register(registry);
  }

  private static FunctionCounter.Builder<TransparentCache> counter(
      String name, TransparentCache cache, ToLongFunction<Counts> count) {
    return FunctionCounter.builder(
        PREFIX + name, cache, it -> (double) count.applyAsLong(it.health().counts()));
  }
}
