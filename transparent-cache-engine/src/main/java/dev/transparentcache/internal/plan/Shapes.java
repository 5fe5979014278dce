package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.report.CacheEvent;
import dev.transparentcache.internal.report.ShapeReport;
import dev.transparentcache.internal.report.Totals;
import dev.transparentcache.internal.sql.BoundedMap;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** All query shapes, and their totals. */
public final class Shapes {
  /** A statement counts once more for every so many characters. */
  private static final int CHARACTERS_PER_STATEMENT = 4096;

  private static final int LABEL_OF_OVERSIZED = 200;

  private final BoundedMap<String, QueryShape> bySql;
  private final Counters totals = new Counters();
  private final Listeners listeners = new Listeners();

  public Shapes(int maxStatements) {
    bySql = memo(maxStatements);
  }

  /** A memo by SQL text that keeps about this many statements of ordinary length. */
  public static <V> BoundedMap<String, V> memo(int maxStatements) {
    return new BoundedMap<>(maxStatements, sql -> 1 + sql.length() / CHARACTERS_PER_STATEMENT);
  }

  /** Oversized statements that begin alike share a shape, which is never planned. */
  public QueryShape of(String sql) {
    String kept =
        sql.length() > QueryParser.MAX_LENGTH ? sql.substring(0, LABEL_OF_OVERSIZED) + " ..." : sql;
    QueryShape known = bySql.get(kept);
    return known != null
        ? known
        : bySql.get(kept, text -> new QueryShape(text, new ShapeActivity(text, totals, listeners)));
  }

  /** The busiest first. */
  public List<ShapeReport> explain() {
    return bySql.values().stream()
        .map(Explanations::shape)
        .sorted(
            Comparator.comparingLong(
                shape ->
                    -shape.totals().hits() - shape.totals().misses() - shape.totals().bypasses()))
        .toList();
  }

  /** Returns what removes the listener. */
  public Runnable listen(Consumer<CacheEvent> listener) {
    return listeners.add(listener);
  }

  public Totals totals() {
    return totals.snapshot();
  }
}
