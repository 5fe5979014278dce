package dev.transparentcache.internal.spring;

import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.report.TierHealth;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import jakarta.persistence.EntityManagerFactory;
import java.util.concurrent.TimeUnit;

/** Publishes the state and the counts of a shared tier. */
final class RedisMeters {
  private static final String PREFIX = CacheMeters.PREFIX + "redis.";

  private RedisMeters() {}

  /** Without a tier there are no meters. */
  static void bind(EntityManagerFactory factory, Tags tags, MeterRegistry registry) {
    if (CacheProvider.sharedTierOf(factory) == null) {
      return;
    }
    for (TierEvent event : TierEvent.values()) {
      FunctionCounter.builder(
              PREFIX + "events",
              factory,
              of(tier -> (double) tier.counts().getOrDefault(event, 0L)))
          .description("Lookups in Redis by their outcome, and what this node has stored there")
          .tags(tags.and("event", event.label()))
          .register(registry);
    }
    Gauge.builder(PREFIX + "up", factory, of(tier -> tier.up() ? 1 : 0))
        .description("1 while misses ask Redis")
        .tags(tags)
        .register(registry);
    TimeGauge.builder(
            PREFIX + "trip",
            factory,
            TimeUnit.NANOSECONDS,
            of(tier -> (double) tier.trip().toNanos()))
        .description("What asking Redis takes")
        .tags(tags)
        .register(registry);
  }

  private static java.util.function.ToDoubleFunction<EntityManagerFactory> of(
      java.util.function.ToDoubleFunction<TierHealth> measure) {
    return factory -> {
      TierHealth tier = factory.isOpen() ? CacheProvider.sharedTierOf(factory) : null;
      return tier == null ? Double.NaN : measure.applyAsDouble(tier);
    };
  }
}
