package dev.transparentcache.internal.report;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;

/**
 * All that the cache can say of itself. It holds no bound value and no row data.
 *
 * @param tables each table that this node's plans watch, with the columns whose values are logged
 */
public record CacheReport(
    CacheHealth health,
    Duration timeSaved,
    List<ShapeReport> shapes,
    List<ComputedReport> computed,
    SortedMap<String, List<String>> tables) {
  /** With at most so many shapes, the busiest first. */
  public String text(int maxShapes) {
    StringBuilder text = new StringBuilder("Transparent Cache is " + health.status() + "\n");
    TierHealth shared = health.shared();
    text.append(counts(health.totals(), timeSaved))
        .append(shared == null ? "" : "\nRedis: " + shared.summary())
        .append("\n\nWatched tables, with the columns whose values are logged:\n");
    tables.forEach(
        (table, columns) -> text.append("  ").append(oneLine(table + " " + columns)).append('\n'));
    text.append(computed.isEmpty() ? "" : "\nComputed values:\n");
    for (ComputedReport source : computed) {
      text.append(
              oneLine(
                  String.format(
                      Locale.ROOT,
                      "  %s: %d hits, %d misses, %d bypasses%s",
                      source.name(),
                      source.hits(),
                      source.misses(),
                      source.bypasses(),
                      source.reason().isEmpty() ? "" : ". Not kept: " + source.reason())))
          .append('\n');
    }
    for (ShapeReport shape : shapes.subList(0, Math.min(shapes.size(), maxShapes))) {
      text.append('\n')
          .append(oneLine(shape.sql()))
          .append("\n  ")
          .append(counts(shape.totals(), shape.timeSaved()))
          .append('\n');
      if (!shape.watches().isEmpty()) {
        text.append("  Follows changes by ").append(shape.upkeep().method().label()).append('\n');
        shape
            .upkeep()
            .reasons()
            .forEach(reason -> text.append("    ").append(oneLine(reason)).append('\n'));
      }
      if (shape.totals().sharedHits() > 0) {
        text.append("  Taken from Redis (").append(shape.totals().sharedHits()).append(")\n");
      }
      for (ShapeReport.Source source : shape.sources()) {
        text.append("  ")
            .append(oneLine(source.way().phrase() + " (" + source.count() + "): " + source.sql()))
            .append('\n');
      }
      for (Advice advice : shape.advice()) {
        text.append("  ").append(oneLine(advice.reason())).append('\n');
        if (!advice.remedy().isEmpty()) {
          text.append("    Remedy: ").append(oneLine(advice.remedy())).append('\n');
        }
      }
    }
    return shapes.size() > maxShapes
        ? text + "\nand " + (shapes.size() - maxShapes) + " more shapes\n"
        : text.toString();
  }

  private static String counts(Totals totals, Duration saved) {
    return String.format(
        Locale.ROOT,
        "%d hits, %d misses, %d bypasses, %d patches, %d repairs, %d entries, %.1f ms of database"
            + " time saved",
        totals.hits(),
        totals.misses(),
        totals.bypasses(),
        totals.patches(),
        totals.repairs(),
        totals.entries(),
        saved.toNanos() / 1e6);
  }

  /** A statement's own line breaks must not pass for lines of the report or the log. */
  private static String oneLine(String text) {
    return text.replaceAll("(\\R|\\p{Cntrl})\\s*", " ");
  }
}
