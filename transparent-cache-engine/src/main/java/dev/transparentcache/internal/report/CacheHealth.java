package dev.transparentcache.internal.report;

import java.time.Duration;

/** Whether the cache is working, and how far behind it is. */
public record CacheHealth(boolean caching, String status, Duration lag, Totals totals) {}
