package dev.transparentcache.internal.report;

import java.util.List;
import java.util.Map;

/** A reason why a select ran uncached or is watched widely, and what would help. */
public record Advice(String reason, String remedy) {
  /** For the reasons that do not name a remedy themselves, by a part of their text. */
  private static final List<Map.Entry<String, String>> REMEDIES =
      List.of(
          Map.entry(
              "has written",
              "read before the transaction's first write, or in a transaction of its own"),
          Map.entry("locks rows", "none is needed: a lock must be taken in the database"),
          Map.entry("refresh and merge", "edit a managed entity instead of merging a detached one"),
          Map.entry("READ COMMITTED", "read under READ COMMITTED"),
          Map.entry("StatementInspector", "have the inspector add nothing but comments"),
          Map.entry("max_result_size", "read it in pages, or raise that setting"),
          Map.entry("died before", "none is needed: its rows change more often than they are read"),
          Map.entry("large object", "map the column as text or bytea, or make it a lazy attribute"),
          Map.entry("'now'", "pass the time as a parameter"),
          Map.entry(
              "wait for a moment", "lock the table briefly and call transparent_cache.watch_table"),
          Map.entry("row-level security", "none: such a table is never cached"),
          Map.entry("syntax that the analysis", "write it in plainer SQL, or put it in a view"),
          Map.entry("not working", "see the cache's status"));

  /** The remedy is empty if none is known. */
  public static Advice of(String explanation) {
    int cut = explanation.lastIndexOf("; ");
    return cut >= 0
        ? new Advice(explanation.substring(0, cut), explanation.substring(cut + 2))
        : new Advice(
            explanation,
            REMEDIES.stream()
                .filter(known -> explanation.contains(known.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(""));
  }
}
