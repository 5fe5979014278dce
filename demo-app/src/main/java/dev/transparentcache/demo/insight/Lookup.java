package dev.transparentcache.demo.insight;

import dev.transparentcache.hibernate.TransparentCache.Event;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** An event of the cache, ready to show. */
public record Lookup(
    String kind, String summary, String sql, List<String> parameters, String reason) {
  /**
   * A hit's kind is "patched", "repaired", "covered" or "shared" if it took more than its own
   * entry.
   */
  static Lookup of(Event event) {
    boolean explained = event.kind() == Event.Kind.HIT && !event.reason().isEmpty();
    return new Lookup(
        explained ? event.reason() : event.kind().name().toLowerCase(Locale.ROOT),
        SqlText.summary(event.sql()),
        event.sql(),
        event.parameters(),
        explained ? "" : event.reason());
  }

  static boolean isRenewal(Event event) {
    return event.kind() == Event.Kind.HIT && Set.of("patched", "repaired").contains(event.reason());
  }

  boolean isHit() {
    return !kind.equals("miss") && !kind.equals("bypass");
  }
}
