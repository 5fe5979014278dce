package dev.transparentcache.internal.report;

import java.util.Map;

/** Counts since the start, of one shape or of all. */
public record Totals(
    long hits, long misses, long bypasses, long entries, Map<EvictionCause, Long> evictions) {}
