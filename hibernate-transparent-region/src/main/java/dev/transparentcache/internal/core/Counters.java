package dev.transparentcache.internal.core;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Cause;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/** What has happened to one shape, or to the whole cache. */
final class Counters {
  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();
  final LongAdder bypasses = new LongAdder();
  final LongAdder entries = new LongAdder();
  private final AtomicLongArray evictions = new AtomicLongArray(Cause.values().length);

  @SuppressWarnings("EnumOrdinal") // the array is private and never stored
  void evicted(Cause cause) {
    entries.decrement();
    evictions.incrementAndGet(cause.ordinal());
  }

  TransparentCache.Counts snapshot() {
    Map<Cause, Long> byCause = new EnumMap<>(Cause.class);
    for (Cause cause : Cause.values()) {
      byCause.put(cause, evictions.get(byCause.size()));
    }
    return new TransparentCache.Counts(
        hits.sum(),
        misses.sum(),
        bypasses.sum(),
        entries.sum(),
        Collections.unmodifiableMap(byCause));
  }
}
