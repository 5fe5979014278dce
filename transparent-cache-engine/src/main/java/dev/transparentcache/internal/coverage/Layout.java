package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.From;
import dev.transparentcache.internal.containment.Row;
import dev.transparentcache.internal.containment.Selection;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.rows.CellValues;
import dev.transparentcache.internal.rows.DriverCells;
import dev.transparentcache.internal.rows.Getter;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where a select's stored rows have each column, and how they are sorted. Compared by value. */
final class Layout {
  private final From from;
  private final List<Selection.SortColumn> order;
  private final List<Place> places = new ArrayList<>();

  /** By table and column number. */
  private final Place[][][] byColumn;

  private final int hash;
  private final boolean sortedAsAWhole;

  private record Place(Field field, int slot, Getter getter) {}

  /**
   * Without {@code sortedAsAWhole}, only the rows under each key of a batch are in the select's
   * order.
   */
  Layout(Selection selection, Reading reading, boolean sortedAsAWhole) {
    this.sortedAsAWhole = sortedAsAWhole;
    this.from = selection.from();
    this.order = selection.order();
    for (int slot = 0; slot < reading.slots().size(); slot++) {
      Reading.Slot read = reading.slots().get(slot);
      Field field = selection.outline().outputs().get(read.column() - 1).column();
      if (field != null) {
        places.add(new Place(field, slot, read.getter()));
      }
    }
    int numbers =
        1 + places.stream().mapToInt(place -> place.field().column().number()).max().orElse(0);
    this.byColumn = new Place[from.tables().size()][numbers][0];
    for (Place place : places) {
      Place[][] ofTable = byColumn[place.field().source()];
      int number = place.field().column().number();
      ofTable[number] =
          Stream.concat(Arrays.stream(ofTable[number]), Stream.of(place)).toArray(Place[]::new);
    }
    this.hash = Objects.hash(from, order, places);
  }

  From from() {
    return from;
  }

  List<Selection.SortColumn> order() {
    return sortedAsAWhole ? order : List.of();
  }

  List<Selection.SortColumn> orderWithinKeys() {
    return order;
  }

  boolean has(int column) {
    return placesOf(column).length > 0;
  }

  boolean hasAll(List<Integer> columns) {
    for (int column : columns) {
      if (!has(column)) {
        return false;
      }
    }
    return true;
  }

  CachedRow row(ResultRows rows, int index) {
    return new CachedRow() {
      @Override
      public Object value(int column) {
        return valueOf(rows, index, column);
      }

      @Override
      public @Nullable Object cell(int column, Getter getter) {
        for (Place place : placesOf(column)) {
          if (place.getter().equals(getter)) {
            return rows.cell(index, place.slot());
          }
        }
        return DriverCells.UNKNOWN;
      }
    };
  }

  Object valueOf(ResultRows rows, int index, int column) {
    for (Place place : placesOf(column)) {
      Object value =
          CellValues.of(place.getter(), place.field().column(), rows.cell(index, place.slot()));
      if (value != Values.Special.UNKNOWN) {
        return value;
      }
    }
    return Values.Special.UNKNOWN;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Layout layout
            && hash == layout.hash
            && sortedAsAWhole == layout.sortedAsAWhole
            && places.equals(layout.places)
            && order.equals(layout.order)
            && from.equals(layout.from));
  }

  @Override
  public int hashCode() {
    return hash;
  }

  private Place[] placesOf(int column) {
    Place[][] ofTable = byColumn[Row.tableOf(column)];
    // No column has the number 0.
    return ofTable[Row.numberOf(column) < ofTable.length ? Row.numberOf(column) : 0];
  }
}
