package dev.transparentcache.internal.rows;

import java.util.Calendar;
import org.jspecify.annotations.Nullable;

/** Stored rows, read once from the first to the last. */
public final class ReplayResultSet extends CellResultSet {
  private final Reading reading;
  private final ResultRows rows;
  private int row = -1;

  public ReplayResultSet(Reading reading, ResultRows rows) {
    this.reading = reading;
    this.rows = rows;
  }

  @Override
  public boolean next() {
    return ++row < rows.count();
  }

  @Override
  @Nullable Object cell(
      int column, Getter.Kind kind, @Nullable Calendar calendar, @Nullable Class<?> type) {
    return rows.cell(row, reading.slotOf(column, kind, calendar, type));
  }

  /** A cell of the current row as it is stored, which the caller knows to be immutable. */
  public @Nullable Object stored(int slot) {
    return rows.cell(row, slot);
  }

  /**
   * How many calls stored rows have refused on this thread, though their callers may have caught
   * that.
   */
  public static long refusalsSoFar() {
    return refusals();
  }
}
