package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.Field;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is tallied for an aggregating select whose result Java can finish.
 *
 * @param groups the columns of GROUP BY or DISTINCT
 * @param grain those, and the further columns by which tallies are kept apart
 * @param ranked the groups that the result is sorted by, and that only PostgreSQL can sort
 */
public record TallyLayout(
    List<Field> groups, List<Field> grain, List<Measure> measures, List<Field> ranked) {
  public static final Item ROW_COUNT =
      new Item(new Clause(List.of(new Clause.Text("pg_catalog.count(*)"))), null, Set.of());

  /** An argument of aggregates. Each of its notes is null unless an aggregate needs it. */
  public record Measure(Item argument, Set<Expression.Fold> folds) {
    public Item count() {
      return call("count");
    }

    public boolean sums() {
      return folds.contains(Expression.Fold.SUM) || folds.contains(Expression.Fold.AVG);
    }

    public @Nullable Item sum() {
      return sums() ? call("sum") : null;
    }

    /**
     * A sum has the greatest scale of its values, so whether that falls as one leaves depends on
     * the others.
     */
    public @Nullable Item leastScale() {
      return sums() && type().type().kind() == ColumnType.Kind.NUMERIC
          ? argument.wrapped("pg_catalog.min(pg_catalog.scale(", "))")
          : null;
    }

    public @Nullable Item min() {
      return folds.contains(Expression.Fold.MIN) ? extreme(Expression.Fold.MIN, "min") : null;
    }

    public @Nullable Item max() {
      return folds.contains(Expression.Fold.MAX) ? extreme(Expression.Fold.MAX, "max") : null;
    }

    private Attribute type() {
      return Objects.requireNonNull(argument.exact()).type();
    }

    private Item extreme(Expression.Fold fold, String function) {
      return new Item(
          call(function).clause(),
          new Expression.Aggregate(fold, argument, type()),
          argument.fields());
    }

    private Item call(String function) {
      return argument.wrapped("pg_catalog." + function + "(", ")");
    }
  }

  /** Null if Java cannot group the rows, or compute an output, HAVING or a sort key. */
  public static @Nullable TallyLayout of(Outline outline, List<Item> grouping) {
    List<Field> groups = grouping.stream().map(Item::column).filter(Objects::nonNull).toList();
    List<Item> sortKeys = outline.order().stream().map(Outline.Sort::key).toList();
    List<Item> computed =
        Stream.of(outline.outputs(), outline.having(), sortKeys).flatMap(List::stream).toList();
    if (groups.size() < grouping.size()
        || computed.stream().anyMatch(item -> item.exact() == null)) {
      return null;
    }
    Set<Field> grain = new LinkedHashSet<>(groups);
    Map<Item, Set<Expression.Fold>> folds = new LinkedHashMap<>();
    for (Expression leaf :
        computed.stream().flatMap(item -> Objects.requireNonNull(item.exact()).leaves()).toList()) {
      if (leaf instanceof Expression.Column column && !groups.contains(column.field())) {
        return null;
      } else if (leaf instanceof Expression.Aggregate aggregate && aggregate.argument() != null) {
        Field column = aggregate.argument().column();
        if (aggregate.fold() != Expression.Fold.COUNT_DISTINCT) {
          folds
              .computeIfAbsent(aggregate.argument(), any -> EnumSet.noneOf(Expression.Fold.class))
              .add(aggregate.fold());
        } else if (column != null) {
          grain.add(column);
        } else {
          return null;
        }
      }
    }
    return !grain.stream().allMatch(field -> Tables.isKey(field.column()))
        ? null
        : new TallyLayout(
            groups.stream().distinct().toList(),
            List.copyOf(grain),
            folds.entrySet().stream()
                .map(measure -> new Measure(measure.getKey(), measure.getValue()))
                .toList(),
            sortKeys.stream()
                .map(Item::column)
                .filter(field -> field != null && !field.type().ordered())
                .distinct()
                .toList());
  }

  /** The place of a value of the field in PostgreSQL's order. */
  public static Item rank(Field field) {
    return Item.of(field).wrapped("pg_catalog.dense_rank() over (order by", ")");
  }

  public int measureOf(Item argument) {
    return measures.stream().map(Measure::argument).toList().indexOf(argument);
  }

  TallyLayout alsoBy(List<Field> fields) {
    return new TallyLayout(
        groups,
        Stream.concat(grain.stream(), fields.stream()).distinct().toList(),
        measures,
        ranked);
  }

  /** The grain comes first. */
  Stream<Item> notes() {
    return Stream.of(
            grain.stream().map(Item::of),
            Stream.of(ROW_COUNT),
            ranked.stream().map(TallyLayout::rank),
            measures.stream()
                .flatMap(
                    measure ->
                        Stream.of(
                                measure.count(),
                                measure.sum(),
                                measure.leastScale(),
                                measure.min(),
                                measure.max())
                            .filter(Objects::nonNull)))
        .flatMap(items -> items);
  }
}
