package dev.transparentcache.demo.insight;

import dev.transparentcache.hibernate.TransparentCache.Event;
import java.util.List;
import java.util.Locale;

/** An event of the cache, ready to show. */
public record Lookup(
    String kind, String summary, String sql, List<String> parameters, String reason) {
  /** A hit's kind is "patched" or "repaired" if it had a change to work in. */
  static Lookup of(Event event) {
    boolean renewed = isRenewal(event);
    return new Lookup(
        renewed ? event.reason() : event.kind().name().toLowerCase(Locale.ROOT),
        SqlText.summary(event.sql()),
        event.sql(),
        event.parameters(),
        renewed ? "" : event.reason());
  }

  static boolean isRenewal(Event event) {
    return event.kind() == Event.Kind.HIT && !event.reason().isEmpty();
  }

  boolean isHit() {
    return !kind.equals("miss") && !kind.equals("bypass");
  }
}
