package dev.transparentcache.benchmarks;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** The share of hits of each query. */
final class HitRates {
  private final Map<String, Counts> byQuery = new ConcurrentHashMap<>();

  private record Counts(LongAdder runs, LongAdder hits) {}

  void count(String hql, boolean hit) {
    Counts counts = byQuery.get(hql);
    if (counts == null) {
      counts = byQuery.computeIfAbsent(hql, absent -> new Counts(new LongAdder(), new LongAdder()));
    }
    counts.runs().increment();
    counts.hits().add(hit ? 1 : 0);
  }

  double of(String hql) {
    Counts counts = byQuery.get(hql);
    return counts == null ? 0 : counts.hits().doubleValue() / counts.runs().doubleValue();
  }

  double overall() {
    return byQuery.values().stream().mapToDouble(counts -> counts.hits().doubleValue()).sum()
        / byQuery.values().stream().mapToDouble(counts -> counts.runs().doubleValue()).sum();
  }
}
