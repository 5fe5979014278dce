package dev.transparentcache.internal.report;

import java.util.Map;

/**
 * Counts since the start, of one shape or of all.
 *
 * @param sharedHits the hits whose rows came from another node
 */
public record Totals(
    long hits,
    long misses,
    long bypasses,
    long patches,
    long repairs,
    long sharedHits,
    Map<ReuseWay, Long> reuses,
    long entries,
    Map<EvictionCause, Long> evictions) {
  public long evictionsByChanges() {
    return evictions.getOrDefault(EvictionCause.ROW_CHANGED, 0L)
        + evictions.getOrDefault(EvictionCause.TABLE_CHANGED, 0L);
  }
}
