package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.IndexKeys;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.signature.Predicates;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds an index range to the text that PostgreSQL reads as values of the index's columns. */
public final class BoundRanges {
  private static final int MAX_RANGES = 8;

  private BoundRanges() {}

  /**
   * Ranges that together hold every row that matters, or none if that cannot be said.
   *
   * @param rowsToPageEnd offset plus limit, or -1
   */
  public static List<IndexKeys.Range> bind(
      IndexRange range, Arguments arguments, int rowsToPageEnd) {
    List<Attribute> columns = range.columns();
    List<Predicate> lastFilters = range.filters().get(columns.size() - 1);
    boolean endsInBounds =
        lastFilters.stream()
            .allMatch(
                filter ->
                    filter instanceof Predicate.Compare compare && compare.operator().orders());
    List<List<String>> points = List.of(List.of());
    for (int i = 0; i < columns.size() - (endsInBounds ? 1 : 0); i++) {
      List<String> choices = choices(range.filters().get(i).get(0), columns.get(i), arguments);
      if (points.size() * choices.size() > MAX_RANGES) {
        return List.of();
      }
      points =
          points.stream()
              .flatMap(
                  point ->
                      choices.stream()
                          .map(choice -> Stream.concat(point.stream(), Stream.of(choice)).toList()))
              .toList();
    }
    if (!endsInBounds) {
      return points.stream()
          .map(
              point -> {
                IndexKeys.Bound value = new IndexKeys.Bound(point.get(point.size() - 1), true);
                return new IndexKeys.Range(point.subList(0, point.size() - 1), value, value, 0);
              })
          .toList();
    }

    Attribute column = columns.get(columns.size() - 1);
    Map<Operator, IndexKeys.Bound> bounds = new EnumMap<>(Operator.class);
    for (Predicate filter : lastFilters) {
      Predicate.Compare compare = (Predicate.Compare) filter;
      Object value = arguments.valueOf(compare.operand(), column);
      String text =
          isOrderedAsIndexed(column) && !Span.mayCompareAsText(value, column)
              ? text(value, column)
              : null;
      if (text == null) {
        return List.of();
      }
      bounds.put(
          compare.operator().strict(),
          new IndexKeys.Bound(text, compare.operator() != compare.operator().strict()));
    }
    Page page = range.page();
    int pageRows =
        page == null
                || rowsToPageEnd <= 0
                || !columns.stream().allMatch(BoundRanges::isOrderedAsIndexed)
            ? 0
            : page.keys().get(0).descending() ? -rowsToPageEnd : rowsToPageEnd;
    return pageRows == 0 && bounds.isEmpty()
        ? List.of()
        : points.stream()
            .map(
                prefix ->
                    new IndexKeys.Range(
                        prefix, bounds.get(Operator.GT), bounds.get(Operator.LT), pageRows))
            .toList();
  }

  /**
   * Against a string these may be compared as text, whose equals they include but not its order.
   */
  private static boolean isOrderedAsIndexed(Attribute column) {
    return !column.typeName().equals("citext") && !column.typeName().equals("bpchar");
  }

  private static List<String> choices(Predicate equality, Attribute column, Arguments arguments) {
    List<@Nullable Object> values = new ArrayList<>();
    for (Predicate choice : Predicates.disjuncts(equality)) {
      if (choice instanceof Predicate.Compare compare) {
        values.add(arguments.valueOf(compare.operand(), column));
      } else if (arguments.valueOf(((Predicate.CompareArray) choice).array(), column)
          instanceof BoundValue.Elements elements) {
        elements
            .values()
            .forEach(value -> values.add(Arguments.cast(value, elements.type(), column)));
      } else {
        return List.of();
      }
    }
    List<String> texts =
        values.stream().map(value -> text(value, column)).filter(Objects::nonNull).toList();
    return texts.size() < values.size() ? List.of() : texts.stream().distinct().toList();
  }

  private static @Nullable String text(@Nullable Object value, Attribute column) {
    if (value == null
        || value instanceof BoundValue.Null
        || (column.type().kind() == ColumnType.Kind.OTHER
            && !column.isText()
            && (!column.portableText() || value instanceof String))) {
      return null;
    }
    Span span = Span.of(value, column);
    return span != null && span.isPoint() ? Values.render(column.type(), span.low()) : null;
  }
}
