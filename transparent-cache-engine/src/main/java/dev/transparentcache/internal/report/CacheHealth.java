package dev.transparentcache.internal.report;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Whether the cache is working, and how far behind it is.
 *
 * @param shared null without a shared tier
 */
public record CacheHealth(
    boolean caching, String status, Duration lag, Totals totals, @Nullable TierHealth shared) {}
