package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Row;
import dev.transparentcache.internal.containment.Selection;
import dev.transparentcache.internal.evaluation.Bucket;
import dev.transparentcache.internal.evaluation.GroupFinisher;
import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.evaluation.Ordering;
import dev.transparentcache.internal.evaluation.Window;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.TallyLayout;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.rows.DriverCells;
import dev.transparentcache.internal.rows.Getter;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a select's result from the rows that pass its conditions, or throws {@link Inexact}. A page
 * is cut only between rows that do not tie, since PostgreSQL may serve the next page.
 */
record Finisher(Selection select, Reading reading, Evaluator evaluator, Window window) {
  /** The page end is as in {@code Arguments}. */
  record Result(ResultRows rows, List<Object> pageEnd) {}

  private record Keyed(CachedRow row, List<Object> keys) {}

  /** With {@code inOrder}, the rows need no sorting. */
  Result finish(Gathered found, boolean inOrder) {
    TallyLayout tallies = select.tallies();
    if (tallies != null) {
      List<Line> groups = page(groups(tallies, found.rows), Line::notes, null);
      return new Result(Window.ALL.cut(groups), List.of());
    }
    List<CachedRow> sorted =
        select.outline().order().isEmpty()
            ? inUsualOrder(found)
            : inOrder ? found.rows : sorted(found.rows);
    List<CachedRow> page = page(sorted, this::keysOf, found.cutOffAt);
    int width = reading.slots().size();
    @Nullable Object[] cells = new Object[width * page.size()];
    for (int slot = 0; slot < width; slot++) {
      Reading.Slot read = reading.slots().get(slot);
      Item output = select.outline().outputs().get(read.column() - 1);
      for (int row = 0; row < page.size(); row++) {
        cells[row * width + slot] = cell(page.get(row), output, read.getter());
      }
    }
    return new Result(
        new ResultRows(cells, page.size()),
        page.size() == window.limit() ? pageEnd(page.get(page.size() - 1)) : List.of());
  }

  private List<Line> groups(TallyLayout layout, List<CachedRow> rows) {
    Map<List<Object>, Map<List<Object>, Bucket>> groups = new LinkedHashMap<>();
    if (layout.groups().isEmpty()) {
      groups.put(List.of(), new HashMap<>());
    }
    for (CachedRow row : rows) {
      List<Object> grain =
          layout.grain().stream()
              .map(field -> Inexact.known(row.value(Row.idOf(field, 0))))
              .toList();
      List<Object> arguments =
          layout.measures().stream()
              .map(measure -> Inexact.known(value(row, measure.argument())))
              .toList();
      groups
          .computeIfAbsent(grain.subList(0, layout.groups().size()), group -> new HashMap<>())
          .merge(grain, Bucket.ofRow(layout, arguments), Bucket::plus);
    }
    GroupFinisher finisher =
        new GroupFinisher(select.outline(), layout, reading, evaluator, Map.of());
    return groups.entrySet().stream()
        .map(group -> finisher.finish(group.getKey(), group.getValue()))
        .filter(Objects::nonNull)
        .sorted(Comparator.comparing(Line::notes, finisher.ordering()))
        .toList();
  }

  /**
   * Any order is right, but applications are used to that of the table, which the key's comes
   * closest to.
   */
  private List<CachedRow> inUsualOrder(Gathered found) {
    Field key = select.from().key();
    if (key == null || (found.layouts.size() == 1 && found.layouts.get(0).order().isEmpty())) {
      return found.rows;
    }
    List<Keyed> keyed =
        found.rows.stream()
            .map(row -> new Keyed(row, List.of(row.value(Row.idOf(key, 0)))))
            .toList();
    return keyed.stream().anyMatch(row -> row.keys().get(0) instanceof Values.Special)
        ? found.rows
        : keyed.stream()
            .sorted(Comparator.comparing(row -> row.keys().get(0), Values::compare))
            .map(Keyed::row)
            .toList();
  }

  private List<CachedRow> sorted(List<CachedRow> rows) {
    List<Outline.Sort> order = select.outline().order();
    Ordering ordering =
        new Ordering(
            IntStream.range(0, order.size())
                .mapToObj(i -> new Ordering.Key(i, order.get(i), typeOf(order.get(i)).ordered()))
                .toList());
    return rows.stream()
        .map(row -> new Keyed(row, keysOf(row)))
        .sorted(Comparator.comparing(Keyed::keys, ordering))
        .map(Keyed::row)
        .toList();
  }

  /** Rows may be missing from {@code cutOffAt} on, if there is one. */
  private <T> List<T> page(List<T> all, Function<T, List<Object>> keys, @Nullable T cutOffAt) {
    int start = Math.min(window.offset(), all.size());
    int end =
        window.limit() < 0 ? all.size() : Math.min(window.offset() + window.limit(), all.size());
    if (cutOffAt != null && end - start != window.limit()) {
      throw new Inexact("its page reaches beyond the cached one");
    }
    T next = end < all.size() ? all.get(end) : cutOffAt;
    if (start < end
        && !select.isTotallyOrdered()
        && ((start > 0 && ties(keys.apply(all.get(start - 1)), keys.apply(all.get(start))))
            || (next != null && ties(keys.apply(all.get(end - 1)), keys.apply(next))))) {
      throw new Inexact("its page begins or ends among rows that tie");
    }
    return all.subList(start, end);
  }

  /** Also if that is not certain. */
  private boolean ties(List<Object> left, List<Object> right) {
    for (int i = 0; i < left.size(); i++) {
      Object one = Inexact.known(left.get(i));
      Object other = Inexact.known(right.get(i));
      boolean hasNull = one instanceof Values.Special || other instanceof Values.Special;
      boolean equatable = typeOf(select.outline().order().get(i)).equatable();
      if (hasNull ? !one.equals(other) : (equatable && Values.compare(one, other) != 0)) {
        return false;
      }
    }
    return true;
  }

  private List<Object> pageEnd(CachedRow last) {
    return select.outline().order().stream()
        .takeWhile(sort -> sort.key().column() != null && typeOf(sort).ordered())
        .map(sort -> value(last, sort.key()))
        .takeWhile(value -> value != Values.Special.UNKNOWN)
        .toList();
  }

  private List<Object> keysOf(CachedRow row) {
    List<Object> keys = new ArrayList<>(select.outline().order().size());
    select.outline().order().forEach(sort -> keys.add(value(row, sort.key())));
    return keys;
  }

  private @Nullable Object cell(CachedRow row, Item output, Getter getter) {
    Field field = output.column();
    Object cell = field == null ? DriverCells.UNKNOWN : row.cell(Row.idOf(field, 0), getter);
    return cell != DriverCells.UNKNOWN
        ? cell
        : Inexact.knownCell(
            DriverCells.ofValue(
                getter, Objects.requireNonNull(output.exact()).type(), value(row, output)));
  }

  private Object value(CachedRow row, Item item) {
    Field field = item.column();
    return field != null
        ? row.value(Row.idOf(field, 0))
        : row.evaluate(Objects.requireNonNull(item.exact()), evaluator, 0);
  }

  private static ColumnType typeOf(Outline.Sort sort) {
    return Objects.requireNonNull(sort.key().exact()).type().type();
  }
}
