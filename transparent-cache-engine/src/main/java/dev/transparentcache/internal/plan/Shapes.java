package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.parser.QueryParser;
import dev.transparentcache.internal.report.CacheEvent;
import dev.transparentcache.internal.report.ShapeReport;
import dev.transparentcache.internal.report.Totals;
import dev.transparentcache.internal.sql.BoundedMap;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** All query shapes, and their totals. */
public final class Shapes {
  /** What the analysis of an ordinary statement takes, with room to spare. */
  private static final int STATEMENT_BYTES = 10_000;

  private static final int LABEL_OF_OVERSIZED = 200;

  private final BoundedMap<String, QueryShape> bySql;
  private final Counters totals = new Counters();
  private final Savings.Total saved = new Savings.Total();
  private final Listeners listeners = new Listeners();

  public Shapes(int maxStatements) {
    bySql = memo(maxStatements);
  }

  /**
   * A memo by SQL text that keeps this many ordinary statements, and no more than a sixteenth of
   * the heap in plans.
   */
  public static <V> BoundedMap<String, V> memo(int maxStatements) {
    return new BoundedMap<>(
        Math.min(maxStatements, Runtime.getRuntime().maxMemory() / 16 / STATEMENT_BYTES),
        sql -> 1 + WatchedPlan.bytes(sql) / STATEMENT_BYTES);
  }

  /** Oversized statements that begin alike share a shape, which is never planned. */
  public QueryShape of(String sql) {
    String kept =
        sql.length() > QueryParser.MAX_LENGTH ? sql.substring(0, LABEL_OF_OVERSIZED) + " ..." : sql;
    QueryShape known = bySql.get(kept);
    return known != null
        ? known
        : bySql.get(
            kept, text -> new QueryShape(text, new ShapeActivity(text, totals, saved, listeners)));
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

  /** Tells the listener of each shape when a change first reaches one of its entries. */
  public void onFirstChange(Consumer<ShapeActivity> listener) {
    listeners.onFirstChange(listener);
  }

  /** Tells the listener when one shape first profits from another in some way. */
  public void onFirstReuse(Consumer<ReuseCount> listener) {
    listeners.onFirstReuse(listener);
  }

  /** Returns what removes the listener. */
  public Runnable listen(Consumer<CacheEvent> listener) {
    return listeners.add(listener);
  }

  public Totals totals() {
    return totals.snapshot();
  }

  public Duration timeSaved() {
    bySql.values().forEach(shape -> shape.activity().timeSaved());
    return Duration.ofNanos(saved.saved());
  }

  /** The reason behind the most runs that were no hit. */
  Optional<String> commonestObstacle() {
    Map<String, Long> runs = new HashMap<>();
    for (QueryShape shape : bySql.values()) {
      String reason = shape.activity().lastBypass();
      Counters counters = shape.activity().counters();
      runs.merge(
          reason == null ? "" : reason, counters.bypasses.sum() + counters.misses.sum(), Long::sum);
    }
    return runs.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .filter(reason -> !reason.isEmpty());
  }
}
