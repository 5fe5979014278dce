package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.TallyLayout;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.rows.DriverCells;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a row of an aggregating select's result from the buckets of its group. */
final class GroupFinisher {
  private final Frame frame;
  private final TallyLayout layout;

  /** For each ranked column, the places of the values that the basis had. */
  private final Map<Field, Map<Object, Object>> ranks = new HashMap<>();

  private final Ordering ordering;

  GroupFinisher(Frame frame, TallyLayout layout, Found basis) {
    this.frame = frame;
    this.layout = layout;
    for (Field field : layout.ranked()) {
      int value = frame.recipe().noteOf(field);
      int rank = frame.recipe().noteOf(TallyLayout.rank(field));
      ranks.put(
          field,
          basis.lines().stream()
              .collect(
                  Collectors.toMap(
                      line -> line.notes().get(value),
                      line -> line.notes().get(rank),
                      (one, same) -> one)));
    }
    List<Outline.Sort> order = frame.outline().order();
    this.ordering =
        new Ordering(
            IntStream.range(0, order.size())
                .mapToObj(i -> new Ordering.Key(i, order.get(i), true))
                .toList());
  }

  /** By the notes of its lines. */
  Ordering ordering() {
    return ordering;
  }

  /** Null if HAVING rejects the group. The buckets are by the values of the grain. */
  @Nullable Line finish(List<Object> group, Map<List<Object>, Bucket> buckets) {
    Bucket total = buckets.values().stream().reduce(Bucket.empty(layout), Bucket::plus);
    Function<Expression, Object> leaves =
        leaf ->
            leaf instanceof Expression.Column column
                ? group.get(layout.groups().indexOf(column.field()))
                : aggregate((Expression.Aggregate) leaf, total, buckets.keySet());
    if (!frame.outline().having().stream()
        .allMatch(condition -> Evaluator.isTrue(value(condition, leaves)))) {
      return null;
    }
    @Nullable Object[] cells = new Object[frame.reading().slots().size()];
    for (int slot = 0; slot < cells.length; slot++) {
      Item output = frame.outputOf(slot);
      cells[slot] =
          Inexact.knownCell(
              DriverCells.ofValue(
                  frame.reading().slots().get(slot).getter(),
                  Objects.requireNonNull(output.exact()).type(),
                  value(output, leaves)));
    }
    return Line.of(
        cells,
        frame.outline().order().stream().map(sort -> sortValue(sort.key(), leaves)).toList());
  }

  private Object aggregate(Expression.Aggregate aggregate, Bucket total, Set<List<Object>> grains) {
    Item argument = aggregate.argument();
    if (argument == null) {
      return total.rows();
    } else if (aggregate.fold() != Expression.Fold.COUNT_DISTINCT) {
      return total.tallies().get(layout.measureOf(argument)).value(aggregate);
    }
    int place = layout.grain().indexOf(argument.column());
    return grains.stream()
        .map(grain -> grain.get(place))
        .filter(value -> value != Values.Special.NULL)
        .distinct()
        .count();
  }

  private Object sortValue(Item key, Function<Expression, Object> leaves) {
    Object value = value(key, leaves);
    Map<Object, Object> ranked = ranks.get(key.column());
    Object place = ranked == null || value == Values.Special.NULL ? value : ranked.get(value);
    if (place == null) {
      throw new Uncacheable("a new group came, whose place only PostgreSQL can tell");
    }
    return place;
  }

  private Object value(Item item, Function<Expression, Object> leaves) {
    return Inexact.known(frame.evaluator().evaluate(Objects.requireNonNull(item.exact()), leaves));
  }
}
