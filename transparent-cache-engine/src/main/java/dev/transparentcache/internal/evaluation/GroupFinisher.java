package dev.transparentcache.internal.evaluation;

import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.TallyLayout;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.rows.DriverCells;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes a row of an aggregating select's result from the buckets of its group. */
public final class GroupFinisher {
  private final Outline outline;
  private final Reading reading;
  private final Evaluator evaluator;
  private final TallyLayout layout;

  private final Map<Field, Map<Object, Object>> ranks;
  private final Ordering ordering;

  /**
   * The ranks are, for each of the layout's ranked columns, the places of the values that are
   * known.
   */
  public GroupFinisher(
      Outline outline,
      TallyLayout layout,
      Reading reading,
      Evaluator evaluator,
      Map<Field, Map<Object, Object>> ranks) {
    this.outline = outline;
    this.layout = layout;
    this.reading = reading;
    this.evaluator = evaluator;
    this.ranks = ranks;
    List<Outline.Sort> order = outline.order();
    this.ordering =
        new Ordering(
            IntStream.range(0, order.size())
                .mapToObj(i -> new Ordering.Key(i, order.get(i), true))
                .toList());
  }

  public Map<Object, Object> ranksOf(Field ranked) {
    return Objects.requireNonNull(ranks.get(ranked));
  }

  /** By the notes of its lines. */
  public Ordering ordering() {
    return ordering;
  }

  /** Null if HAVING rejects the group. The buckets are by the values of the grain. */
  public @Nullable Line finish(List<Object> group, Map<List<Object>, Bucket> buckets) {
    Bucket total = buckets.values().stream().reduce(Bucket.empty(layout), Bucket::plus);
    Function<Expression, Object> leaves =
        leaf ->
            leaf instanceof Expression.Column column
                ? group.get(layout.groups().indexOf(column.field()))
                : aggregate((Expression.Aggregate) leaf, total, buckets.keySet());
    if (!outline.having().stream()
        .allMatch(condition -> Evaluator.isTrue(value(condition, leaves)))) {
      return null;
    }
    @Nullable Object[] cells = new Object[reading.slots().size()];
    for (int slot = 0; slot < cells.length; slot++) {
      Item output = outline.outputs().get(reading.slots().get(slot).column() - 1);
      cells[slot] =
          Inexact.knownCell(
              DriverCells.ofValue(
                  reading.slots().get(slot).getter(),
                  Objects.requireNonNull(output.exact()).type(),
                  value(output, leaves)));
    }
    return Line.of(
        cells, outline.order().stream().map(sort -> sortValue(sort.key(), leaves)).toList());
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
    return Inexact.known(evaluator.evaluate(Objects.requireNonNull(item.exact()), leaves));
  }
}
