package dev.transparentcache.internal.report;

import java.util.List;

/** A lookup or an eviction. */
public record CacheEvent(Kind kind, String sql, List<String> parameters, String reason) {
  public enum Kind {
    HIT,
    MISS,
    BYPASS,
    EVICTION
  }
}
