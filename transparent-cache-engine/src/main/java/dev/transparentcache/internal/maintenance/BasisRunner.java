package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.incremental.BasisSql;
import dev.transparentcache.internal.jdbc.Rebinding;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Link;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends one entry's basis query, whole or as a residual query, on a reader's connection. */
public record BasisRunner(Frame frame, Link link, Consumer<String> onSend, int maxSeconds) {
  /** Beyond this many tallies, or rows of a residual query, working on them costs too much. */
  private static final int MAX_ROWS = 5000;

  private static final int SHORTEST_PATIENCE_SECONDS = 2;
  private static final int LONGEST_PATIENCE_SECONDS = 3600;
  private static final int PATIENCE_IN_RUNS = 4;

  /**
   * The seconds that a statement may take, from how long the select does and from its own limit, if
   * that is positive.
   */
  public static int patience(long usualNanos, int timeout) {
    long seconds =
        Math.max(
            TimeUnit.NANOSECONDS.toSeconds(PATIENCE_IN_RUNS * usualNanos),
            SHORTEST_PATIENCE_SECONDS);
    return (int)
        Math.min(
            seconds,
            timeout > 0 ? Math.min(timeout, LONGEST_PATIENCE_SECONDS) : LONGEST_PATIENCE_SECONDS);
  }

  public Found whole() throws SQLException {
    boolean tallied = frame.recipe().tallies() != null;
    return run(
        frame.basis().whole(),
        List.of(),
        tallied ? MAX_ROWS + 1 : frame.capacity(),
        tallied ? MAX_ROWS : Integer.MAX_VALUE,
        null);
  }

  /** The arrays are those that {@code ResidualKeys} takes. */
  Found residual(Cursor since, List<@Nullable String[]> arrays, boolean withNulls)
      throws SQLException {
    List<Object> leading = new ArrayList<>(List.of(since.snapshot().toString()));
    leading.addAll(arrays);
    // Rounded up, since each limit makes another statement.
    int maxRows =
        frame.recipe().tallies() != null
            ? MAX_ROWS
            : (int) Math.min(MAX_ROWS, 2 * Long.highestOneBit(frame.rowsThatFit() + 1));
    return run(frame.basis().residual(withNulls), leading, maxRows + 1, maxRows, since);
  }

  private Found run(
      BasisSql sql, List<Object> leading, int limit, int maxRows, @Nullable Cursor since)
      throws SQLException {
    List<Object> values = new ArrayList<>(leading);
    Object[] bound = frame.evaluator().arguments().values();
    sql.parameters().forEach(parameter -> values.add(Rebinding.of(bound[parameter])));
    frame.outline().tables().forEach(table -> values.add(table.name()));
    String text = sql.text(limit);
    onSend.accept(text);

    long start = Ticks.now();
    return link.select(
        text,
        maxSeconds,
        rows -> new Found(frame, rows, Ticks.now() - start, maxRows, since),
        values);
  }
}
