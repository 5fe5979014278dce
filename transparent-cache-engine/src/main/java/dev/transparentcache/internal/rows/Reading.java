package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a select's rows are read: the getters that are called on each column. Compared by value. */
public final class Reading {
  private final List<Slot> slots;
  private final int hash;

  /** By column from 1: the position of its first slot. Its others follow. */
  private final int[] firstSlots;

  private final Getter[] getters;

  /**
   * A place in each stored row.
   *
   * @param column from 1
   * @param reader names the application's code that calls the getter, if it is not Hibernate's
   */
  public record Slot(int column, Getter getter, String reader) {}

  public Reading(Collection<Slot> slots) {
    this.slots = slots.stream().distinct().sorted(Comparator.comparingInt(Slot::column)).toList();
    this.hash = this.slots.hashCode();
    this.getters = this.slots.stream().map(Slot::getter).toArray(Getter[]::new);
    int columns = this.slots.isEmpty() ? 0 : this.slots.get(getters.length - 1).column();
    this.firstSlots = new int[columns + 2];
    for (Slot slot : this.slots) {
      firstSlots[slot.column() + 1]++;
    }
    Arrays.parallelPrefix(firstSlots, Integer::sum);
  }

  public List<Slot> slots() {
    return slots;
  }

  /** The cells of the current row, whose columns come after so many others. */
  public @Nullable Object[] read(ResultSet row, int skipped) throws SQLException {
    @Nullable Object[] cells = new Object[getters.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = getters[i].read(row, skipped + slots.get(i).column());
    }
    return cells;
  }

  /** Throws {@link Uncacheable} if no slot answers the call. */
  int slotOf(int column, Getter.Kind kind, @Nullable Calendar calendar, @Nullable Class<?> type) {
    if (column >= 1 && column < firstSlots.length - 1) {
      for (int slot = firstSlots[column]; slot < firstSlots[column + 1]; slot++) {
        if (getters[slot].answers(kind, calendar, type)) {
          return slot;
        }
      }
    }
    throw RefusingResultSet.refusal();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Reading reading
            && hash == reading.hash
            && slots.equals(reading.slots));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
