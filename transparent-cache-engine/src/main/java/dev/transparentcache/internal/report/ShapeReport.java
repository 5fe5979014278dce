package dev.transparentcache.internal.report;

import java.time.Duration;
import java.util.List;

/** What has happened to one statement, and why. */
public record ShapeReport(
    String sql, Totals totals, Duration timeSaved, List<Watch> watches, List<String> reasons) {
  public List<Advice> advice() {
    return reasons.stream().map(Advice::of).toList();
  }

  public record Watch(
      String table, List<String> columns, String predicate, List<String> joins, String index) {}
}
