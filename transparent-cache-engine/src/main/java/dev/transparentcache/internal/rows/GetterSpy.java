package dev.transparentcache.internal.rows;

import java.util.ArrayList;
import java.util.Calendar;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row of NULLs, which notes the getters that are called on it. */
public final class GetterSpy extends CellResultSet {
  private final List<Reading.Slot> slots = new ArrayList<>();
  private String reader = "";

  /** Names who makes the next calls, as in {@link Reading.Slot}. */
  public void readBy(String name) {
    reader = name;
  }

  public Reading reading() {
    return new Reading(slots);
  }

  @Override
  @Nullable Object cell(
      int column, Getter.Kind kind, @Nullable Calendar calendar, @Nullable Class<?> type) {
    if (column < 1) {
      throw refusal();
    }
    slots.add(new Reading.Slot(column, Getter.of(kind, calendar, type), reader));
    return null;
  }
}
