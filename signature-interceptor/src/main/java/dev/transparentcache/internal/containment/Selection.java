package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.TallyLayout;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a select can give to others, and what it needs of theirs. */
public final class Selection {
  private static final Pattern NUMBER = Pattern.compile("[-+\\d.eE]+");

  private final Outline outline;
  private final From from;
  private final Filter filter;
  private final boolean lends;
  private final @Nullable TallyLayout tallies;
  private final boolean computable;
  private final boolean plain;
  private final List<Integer> shown;
  private final List<Integer> sorted;
  private final List<SortColumn> order = new ArrayList<>();
  private final List<JoinStep> steps;

  /** A key of ORDER BY that is a column, by its id. */
  public record SortColumn(int column, boolean descending, boolean nullsFirst) {}

  public Selection(Outline outline) {
    this.outline = outline;
    this.from = From.of(outline);
    this.filter = new Filter(outline.filters(), 0);
    List<Item> sortKeys = outline.order().stream().map(Outline.Sort::key).toList();
    List<Item> computed =
        Stream.of(outline.outputs(), outline.groups(), outline.having(), sortKeys)
            .flatMap(List::stream)
            .toList();
    boolean grouped = outline.aggregated() || outline.distinct();
    this.lends =
        !grouped && !from.hasParameters() && computed.stream().noneMatch(Selection::mayMakeRows);
    this.tallies =
        grouped && !(outline.aggregated() && outline.distinct())
            ? TallyLayout.of(outline, outline.aggregated() ? outline.groups() : outline.outputs())
            : null;
    this.computable =
        grouped == (tallies != null && tallies.ranked().isEmpty())
            && computed.stream().allMatch(item -> item.exact() != null)
            && (grouped || computed.stream().noneMatch(Selection::hasAggregate))
            && outline.conditions().stream().noneMatch(Selection::hasAggregate);
    this.plain =
        computed.stream().allMatch(item -> item.column() != null || isPlainCount(item))
            && Stream.concat(sortKeys.stream(), outline.groups().stream())
                .map(Item::column)
                .noneMatch(field -> field != null && field.type().kind() == ColumnType.Kind.OTHER)
            && !outline.distinct()
            && outline.having().isEmpty()
            && outline.conditions().stream()
                .allMatch(item -> item.exact() == null || isPlainTest(item.exact()));
    this.shown = columnsOf(grouped ? computed : outline.outputs());
    this.sorted = grouped ? List.of() : columnsOf(sortKeys);
    for (Outline.Sort sort : outline.order()) {
      Field field = sort.key().column();
      if (field == null) {
        break;
      }
      order.add(new SortColumn(Row.idOf(field, 0), sort.descending(), sort.nullsFirst()));
    }
    this.steps =
        computable && outline.tables().size() > 1 ? JoinStep.of(outline, computed) : List.of();
  }

  public Outline outline() {
    return outline;
  }

  public From from() {
    return from;
  }

  public Filter filter() {
    return filter;
  }

  /** Whether its result is rows of its FROM, each once. */
  public boolean lends() {
    return lends;
  }

  /** Whether Java can make its result for these values from rows of its FROM. */
  public boolean borrows(Object[] values) {
    if (!computable || Arrays.stream(values).anyMatch(Selection::mayBeRefused)) {
      return false;
    }
    Evaluator evaluator = new Evaluator(new Arguments(values, List.of()));
    return plain
        || Stream.of(
                outline.outputs(),
                outline.having(),
                outline.order().stream().map(Outline.Sort::key).toList())
            .flatMap(List::stream)
            .allMatch(
                item -> Filter.placesConstants(Objects.requireNonNull(item.exact()), evaluator));
  }

  /**
   * Whether PostgreSQL is sure to accept the select with these values, if it has accepted one with
   * the same columns. That is so for comparisons of columns with plain values, and for counts.
   */
  public boolean isSurelyValid(Object[] values) {
    return plain
        && Arrays.stream(values)
            .allMatch(
                value -> !(value instanceof BoundValue) || value instanceof BoundValue.Elements);
  }

  /** Null unless it has groups or is DISTINCT. */
  public @Nullable TallyLayout tallies() {
    return tallies;
  }

  /** The ids of the columns that its rows are made of. */
  public List<Integer> shown() {
    return shown;
  }

  /** The ids of the columns that its rows are sorted by, unless they are groups. */
  public List<Integer> sorted() {
    return sorted;
  }

  /** ORDER BY, up to the first key that is no column. */
  public List<SortColumn> order() {
    return order;
  }

  /** Whether rows of its FROM that come in the given order need no sorting. */
  public boolean isSortedLike(List<SortColumn> given) {
    return tallies == null
        && order.size() == outline.order().size()
        && given.size() >= order.size()
        && given.subList(0, order.size()).equals(order);
  }

  /** Whether no two of its rows can tie. */
  public boolean isTotallyOrdered() {
    Field key = from.key();
    return tallies == null
        && key != null
        && order.stream().anyMatch(sort -> sort.column() == Row.idOf(key, 0));
  }

  /** Empty unless its rows can be joined in Java from those of each table. */
  public List<JoinStep> steps() {
    return steps;
  }

  /** The columns that an expression reads, also within aggregates. */
  static Stream<Field> fieldsOf(Expression expression) {
    return expression
        .leaves()
        .flatMap(
            leaf -> {
              if (leaf instanceof Expression.Column column) {
                return Stream.of(column.field());
              }
              Item argument = ((Expression.Aggregate) leaf).argument();
              return argument == null
                  ? Stream.empty()
                  : fieldsOf(Objects.requireNonNull(argument.exact()));
            });
  }

  static List<Integer> columnsOf(List<Item> items) {
    return items.stream()
        .map(Item::exact)
        .filter(Objects::nonNull)
        .flatMap(Selection::fieldsOf)
        .map(field -> Row.idOf(field, 0))
        .distinct()
        .toList();
  }

  /** A function can return a set. */
  private static boolean mayMakeRows(Item item) {
    return item.exact() == null && item.clause().parts().contains(new Clause.Text("("));
  }

  private static boolean hasAggregate(Item item) {
    return item.exact() != null
        && item.exact().leaves().anyMatch(Expression.Aggregate.class::isInstance);
  }

  private static boolean isPlainCount(Item item) {
    return item.exact() instanceof Expression.Aggregate count
        && count.fold() == Expression.Fold.COUNT
        && (count.argument() == null || count.argument().column() != null);
  }

  private static boolean isPlainTest(Expression test) {
    if (test instanceof Expression.Connective || test instanceof Expression.Not) {
      return test.parts().stream().allMatch(Selection::isPlainTest);
    }
    return test.type().type().kind() == ColumnType.Kind.BOOLEAN
        && !(test instanceof Expression.ConstantIsNull)
        && test.parts().stream()
            .allMatch(
                part -> part instanceof Expression.Column || part instanceof Expression.Numeral);
  }

  /**
   * PostgreSQL takes no NUL in text, and reads a number without a type as one of the column's
   * range.
   */
  private static boolean mayBeRefused(Object value) {
    if (value instanceof BoundValue.Elements array) {
      return array.values().stream().anyMatch(Selection::mayBeRefused);
    }
    String untyped =
        value instanceof BoundValue.Untyped text
            ? text.text()
            : value instanceof BoundValue.Typed typed ? typed.text() : null;
    return untyped != null
        ? untyped.indexOf(0) >= 0 || NUMBER.matcher(untyped).matches()
        : value instanceof String text && text.indexOf(0) >= 0;
  }
}
