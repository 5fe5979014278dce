package dev.transparentcache.internal.report;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * How the shared tier is doing. It names no host and no credentials.
 *
 * @param state completes "Redis is"
 * @param trip what asking it takes
 */
public record TierHealth(boolean up, String state, Duration trip, Map<TierEvent, Long> counts) {
  /** For a health check or an endpoint. */
  public Map<String, Object> details() {
    Map<String, Object> details = new LinkedHashMap<>();
    details.put("state", state);
    details.put("tripMillis", (double) trip.toNanos() / 1e6);
    counts.forEach((event, count) -> details.put(event.label(), count));
    return details;
  }

  String summary() {
    return counts.entrySet().stream()
            .map(count -> count.getValue() + " " + count.getKey().label() + ", ")
            .collect(Collectors.joining())
        + String.format(Locale.ROOT, "%.2f ms a trip", (double) trip.toNanos() / 1e6);
  }
}
