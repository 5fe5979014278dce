package dev.transparentcache.internal.report;

import java.util.List;

/** What has happened to one statement, and why. */
public record ShapeReport(String sql, Totals totals, List<Watch> watches, List<String> reasons) {
  public record Watch(
      String table, List<String> columns, String predicate, List<String> joins, String index) {}
}
