package dev.transparentcache.demo.insight;

import dev.transparentcache.hibernate.TransparentCache.Event;
import java.util.List;
import java.util.Locale;

/** An event of the cache, ready to show. */
public record Lookup(
    String kind, String summary, String sql, List<String> parameters, String reason) {
  static Lookup of(Event event) {
    return new Lookup(
        event.kind().name().toLowerCase(Locale.ROOT),
        SqlText.summary(event.sql()),
        event.sql(),
        event.parameters(),
        event.reason());
  }
}
