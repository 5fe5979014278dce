package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.report.TierEvent;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;

/** The tier's counts. */
final class Tallies {
  private final Map<TierEvent, LongAdder> counts = new EnumMap<>(TierEvent.class);

  Tallies() {
    EnumSet.allOf(TierEvent.class).forEach(event -> counts.put(event, new LongAdder()));
  }

  void note(TierEvent event) {
    Objects.requireNonNull(counts.get(event)).increment();
  }

  Map<TierEvent, Long> snapshot() {
    Map<TierEvent, Long> now = new EnumMap<>(TierEvent.class);
    counts.forEach((event, count) -> now.put(event, count.sum()));
    return now;
  }
}
