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
public record BasisRunner(Frame frame, Link link, Consumer<String> onSend, long usualNanos) {
  /** Beyond this many tallies, or rows of a residual query, working on them costs too much. */
  private static final int MAX_ROWS = 5000;

  private static final int SHORTEST_PATIENCE_MILLIS = 2000;
  private static final int PATIENCE_IN_RUNS = 4;

  public Found whole() throws SQLException {
    boolean tallied = frame.recipe().tallies() != null;
    return run(
        frame.basis().whole(),
        List.of(),
        tallied ? MAX_ROWS + 1 : frame.capacity(),
        tallied ? MAX_ROWS : Integer.MAX_VALUE,
        null);
  }

  /** The arrays are those that {@link ResidualKeys} takes. */
  Found residual(Cursor since, List<@Nullable String[]> arrays, boolean withNulls)
      throws SQLException {
    List<Object> leading = new ArrayList<>(List.of(since.snapshot().toString()));
    leading.addAll(arrays);
    return run(frame.basis().residual(withNulls), leading, MAX_ROWS + 1, MAX_ROWS, since);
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
    long patience =
        Math.min(
            PATIENCE_IN_RUNS * TimeUnit.NANOSECONDS.toMillis(usualNanos),
            TimeUnit.HOURS.toMillis(1));
    long start = Ticks.now();
    return link.select(
        text,
        (int) Math.max(patience, SHORTEST_PATIENCE_MILLIS),
        (probe, rows) -> new Found(frame, probe, rows, Ticks.now() - start, maxRows, since),
        values);
  }
}
