package dev.transparentcache.internal.report;

/**
 * What has happened to the computed values of one name.
 *
 * @param misses runs whose value was kept
 * @param bypasses runs whose value was not
 * @param reason for the last of those, or empty
 */
public record ComputedReport(String name, long hits, long misses, long bypasses, String reason) {}
