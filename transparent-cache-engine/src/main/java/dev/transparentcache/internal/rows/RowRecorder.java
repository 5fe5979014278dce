package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.match.PageEnd;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Copies each row as Hibernate moves to it. It reads every slot itself, because Hibernate skips the
 * columns of entities that it already has. Its own failures only end the copying.
 */
public final class RowRecorder {
  private final Function<ColumnAnswers, Reading> readings;
  private final long maxBytes;
  private final @Nullable Page page;
  private final int pageSize;
  private final ColumnAnswers answers = new ColumnAnswers();
  private final List<@Nullable Object> cells = new ArrayList<>();
  private @Nullable Reading reading;
  private int count;
  private long bytes;
  private List<Object> pageEnd = List.of();
  private boolean ended;
  private @Nullable Consumer<ResultRows> early;
  private boolean rewound;
  private @Nullable String abandoned;

  /**
   * Prepares to record one result.
   *
   * @param readings is asked before the first row, when Hibernate has looked at the columns
   * @param pageSize the row at which the page's sort keys are read, if the result has them
   */
  public RowRecorder(
      Function<ColumnAnswers, Reading> readings, long maxBytes, @Nullable Page page, int pageSize) {
    this.readings = readings;
    this.maxBytes = maxBytes;
    this.page = page;
    this.pageSize = pageSize;
  }

  /** The result for Hibernate to read. */
  public ResultSet record(ResultSet driver, boolean hasSortKeys) {
    return Proxies.of(
        ResultSet.class,
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "next" -> next(driver, hasSortKeys);
              case "getMetaData" -> answers.recording(driver.getMetaData());
              case "findColumn" -> answers.ask(driver, method, arguments);
              case "equals", "hashCode" -> Proxies.identity(proxy, method, arguments);
              case "close" -> {
                close(driver);
                yield null;
              }
              case "absolute", "relative" -> {
                abandoned = "its dialect skips rows in the driver";
                yield Proxies.forward(driver, method, arguments);
              }
              default -> Proxies.forward(driver, method, arguments);
            });
  }

  /**
   * Copies all rows before Hibernate gets the first, and tells the listener, if the result can be
   * rewound.
   */
  public void readAhead(Consumer<ResultRows> listener) {
    early = listener;
  }

  /** Copies a result that Hibernate does not read, and which has the page's sort keys. */
  public void copyAll(ResultSet driver) throws SQLException {
    for (boolean more = true; more && abandoned == null; ) {
      more = copyNext(driver, true);
    }
  }

  /** Null if it could not be told. */
  public @Nullable Reading reading() {
    return reading;
  }

  public ColumnAnswers answers() {
    return answers;
  }

  /** The rows that were copied. They are the whole result only if {@link #requireWhole} says so. */
  public ResultRows rows() {
    return new ResultRows(cells.toArray(), count);
  }

  public boolean isTooLarge() {
    return bytes > maxBytes;
  }

  public void requireWhole() {
    if (abandoned != null || !ended) {
      throw new Uncacheable(abandoned != null ? abandoned : "its rows were not all read");
    }
  }

  public List<Object> pageEnd() {
    return pageEnd;
  }

  private boolean next(ResultSet driver, boolean hasSortKeys) throws SQLException {
    Consumer<ResultRows> listener = early;
    early = null;
    if (listener != null && driver.getType() != ResultSet.TYPE_FORWARD_ONLY) {
      for (boolean more = true; more && abandoned == null; ) {
        more = copyNext(driver, hasSortKeys);
      }
      driver.beforeFirst();
      rewound = true;
      listener.accept(rows());
    }
    return rewound ? driver.next() : copyNext(driver, hasSortKeys);
  }

  private boolean copyNext(ResultSet driver, boolean hasSortKeys) throws SQLException {
    boolean found = driver.next();
    ended = !found;
    if (abandoned == null) {
      try {
        Reading known = reading != null ? reading : readings.apply(answers);
        reading = known;
        if (found) {
          copyRow(driver, known);
          if (page != null && hasSortKeys && count == pageSize) {
            pageEnd = PageEnd.read(page, driver);
          }
        }
        if (bytes > maxBytes) {
          abandoned = "its result is larger than " + Settings.PREFIX + "max_result_size";
        }
      } catch (Uncacheable e) {
        abandoned = e.reason();
      } catch (SQLException | RuntimeException | LinkageError e) {
        abandoned = "copying a row failed: " + e.getClass().getName();
      }
    }
    return found;
  }

  private void copyRow(ResultSet driver, Reading known) throws SQLException {
    @Nullable Object[] row = known.read(driver, 0);
    for (Object cell : row) {
      bytes += Sizes.of(cell);
    }
    if (bytes <= maxBytes) {
      Collections.addAll(cells, row);
      count++;
    }
  }

  /** Hibernate stops at the one row of a count, without looking for the end. */
  private void close(ResultSet driver) throws SQLException {
    try (driver) {
      if (!ended && count == 1 && abandoned == null && !driver.isClosed()) {
        ended = driver.isLast();
      }
    }
  }
}
