package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.report.ReuseWay;
import dev.transparentcache.internal.report.Totals;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;

/** What has happened to one shape, or to the whole cache. */
final class Counters {
  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();
  final LongAdder bypasses = new LongAdder();
  final LongAdder patches = new LongAdder();
  final LongAdder repairs = new LongAdder();
  final LongAdder sharedHits = new LongAdder();
  final Map<ReuseWay, LongAdder> reuses = new ConcurrentHashMap<>(0);
  final LongAdder entries = new LongAdder();
  private final AtomicLongArray evictions = new AtomicLongArray(EvictionCause.values().length);

  @SuppressWarnings("EnumOrdinal") // the array is private and never stored
  void evicted(EvictionCause cause) {
    entries.decrement();
    evictions.incrementAndGet(cause.ordinal());
  }

  void reused(ReuseWay way, int times) {
    reuses.computeIfAbsent(way, any -> new LongAdder()).add(times);
  }

  Totals snapshot() {
    Map<EvictionCause, Long> byCause = new EnumMap<>(EvictionCause.class);
    for (EvictionCause cause : EvictionCause.values()) {
      byCause.put(cause, evictions.get(byCause.size()));
    }
    return new Totals(
        hits.sum(),
        misses.sum(),
        bypasses.sum(),
        patches.sum(),
        repairs.sum(),
        sharedHits.sum(),
        reuses.entrySet().stream()
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, way -> way.getValue().sum())),
        entries.sum(),
        Collections.unmodifiableMap(byCause));
  }
}
