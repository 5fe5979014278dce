package dev.transparentcache.internal.read;

import dev.transparentcache.internal.exact.KeyLookup;
import dev.transparentcache.internal.exact.Projection;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fills a load by primary key from the rows of another select, so that a {@code find} after a query
 * needs no SQL. Each such entry is watched by the load's own plan, and outlives the query's.
 */
public final class Seeder {
  /** The most rows of one result that are kept for an entity which no annotation has chosen. */
  public static final int MAX_UNCHOSEN_ROWS = 1000;

  private final KeyLookup lookup;
  private final Projection projection;
  private final int parameterCount;

  /** Slots of the select's rows. */
  private final int[] cellSlots;

  private final int[] keySlots;
  private final int[] requiredSlots;

  /** The answer to one load. */
  @SuppressWarnings("ArrayRecordComponent") // never changed
  public record Seed(Object[] values, List<Object> id, ResultRows rows) {}

  /**
   * Prepares to read one select's rows.
   *
   * @param wanted how the load reads its row
   * @param offered how the select's rows were read
   */
  public Seeder(KeyLookup lookup, Projection projection, Reading wanted, Reading offered) {
    this.lookup = lookup;
    this.projection = projection;
    this.parameterCount = lookup.key().size() + projection.parameters().size();
    this.cellSlots =
        wanted.slots().stream()
            .map(
                slot ->
                    new Reading.Slot(
                        projection.outputs().get(slot.column() - 1) + 1,
                        slot.getter(),
                        slot.reader()))
            .mapToInt(offered.slots()::indexOf)
            .toArray();
    this.keySlots = firstSlots(projection.key(), offered);
    this.requiredSlots = firstSlots(projection.required(), offered);
  }

  /** One for each distinct key in the first so many rows. */
  public Collection<Seed> seeds(ResultRows rows, Object[] selectValues, int maxRows) {
    Map<List<Object>, Seed> seeds = new LinkedHashMap<>();
    if (IntStream.concat(Arrays.stream(cellSlots), Arrays.stream(requiredSlots))
        .allMatch(slot -> slot >= 0)) {
      for (int row = 0; row < Math.min(rows.count(), maxRows); row++) {
        List<Object> id = idOf(rows, row);
        if (id != null && !seeds.containsKey(id)) {
          seeds.put(id, seed(id, rows, row, selectValues));
        }
      }
    }
    return seeds.values();
  }

  private Seed seed(List<Object> id, ResultRows rows, int row, Object[] selectValues) {
    Object[] values = new Object[parameterCount];
    projection.parameters().forEach((own, theirs) -> values[own] = selectValues[theirs]);
    for (int i = 0; i < id.size(); i++) {
      values[lookup.key().get(i).parameter()] = id.get(i);
    }
    @Nullable Object[] cells = new Object[cellSlots.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = rows.cell(row, cellSlots[i]);
    }
    return new Seed(values, id, new ResultRows(cells, 1));
  }

  /** Null unless the row holds an answer, and its key read without loss. */
  private @Nullable List<Object> idOf(ResultRows rows, int row) {
    for (int slot : requiredSlots) {
      if (rows.cell(row, slot) == null) {
        return null;
      }
    }
    List<Object> id = new ArrayList<>();
    for (int i = 0; i < keySlots.length; i++) {
      Object cell = Objects.requireNonNull(rows.cell(row, keySlots[i]));
      if (!isExact(cell, lookup.key().get(i).column().type().kind())) {
        return null;
      }
      id.add(cell);
    }
    return id;
  }

  /** Whether the cell, bound as a parameter, finds the very row that it was read from. */
  private static boolean isExact(Object cell, ColumnType.Kind kind) {
    return switch (kind) {
      case INTEGER ->
          cell instanceof Long
              || cell instanceof Integer
              || cell instanceof Short
              || cell instanceof Byte;
      case NUMERIC -> cell instanceof BigDecimal;
      case TEXT -> cell instanceof String;
      case UUID -> cell instanceof UUID;
      case DATE -> cell instanceof LocalDate;
      default -> false;
    };
  }

  private static int[] firstSlots(List<Integer> outputs, Reading reading) {
    List<Integer> columns = reading.slots().stream().map(Reading.Slot::column).toList();
    return outputs.stream().mapToInt(output -> columns.indexOf(output + 1)).toArray();
  }
}
