package dev.transparentcache.internal.report;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** What has happened to one statement, and why. */
public record ShapeReport(
    String sql,
    Totals totals,
    Duration timeSaved,
    List<Watch> watches,
    List<String> reasons,
    UpkeepReport upkeep,
    List<Source> sources) {
  /** A short name for a statement, the same on every node. */
  public static String idOf(String sql) {
    return String.format(Locale.ROOT, "%08x", sql.hashCode());
  }

  public List<Advice> advice() {
    return reasons.stream().map(Advice::of).toList();
  }

  public record Watch(
      String table, List<String> columns, String predicate, List<String> joins, String index) {}

  /** Another statement that this one has profited from, and how often. */
  public record Source(ReuseWay way, String sql, long count) {}
}
