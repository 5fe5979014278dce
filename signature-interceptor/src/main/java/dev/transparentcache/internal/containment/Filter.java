package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some conditions of a select, which each execution's values turn into a {@link Region}. */
public final class Filter {
  private static final Clause.Part ANY_PARAMETER = new Clause.Parameter(0);

  private final List<Conjunct> conjuncts;
  private final int first;

  /** The form has no trace of where it stood in its select. */
  private record Conjunct(
      @Nullable Expression exact,
      @Nullable Field soleField,
      Clause form,
      List<Integer> parameters,
      List<Integer> columns) {}

  /** As in {@link Row#idOf}, one table counts as the first. */
  Filter(List<Item> conditions, int first) {
    this.first = first;
    this.conjuncts = conditions.stream().map(condition -> conjunct(condition, first)).toList();
  }

  public Region bind(Object[] values) {
    Evaluator evaluator = new Evaluator(new Arguments(values, List.of()));
    List<Region.Bound> bounds = new ArrayList<>(conjuncts.size());
    List<Region.Test> tests = new ArrayList<>(0);
    for (Conjunct conjunct : conjuncts) {
      Expression exact = conjunct.exact();
      Field field = conjunct.soleField();
      Truths truths =
          exact == null || field == null ? null : Truths.of(exact, evaluator.arguments());
      if (truths != null && field != null) {
        if (!truths.yes().equals(ValueSet.ALL)) {
          Region.add(bounds, new Region.Bound(conjunct.columns().get(0), field, truths.yes()));
        }
      } else if (exact == null || !isAlwaysTrue(exact, evaluator)) {
        tests.add(
            new Region.Test(
                conjunct.form(),
                conjunct.parameters().stream().map(parameter -> values[parameter]).toList(),
                exact != null && placesConstants(exact, evaluator)
                    ? row -> row.evaluate(exact, evaluator, first)
                    : null,
                conjunct.columns()));
      }
    }
    return new Region(bounds, tests);
  }

  /** Whether one of its regions has lost sight of a column, because any value of that passes. */
  public boolean losesColumns(Region region) {
    return conjuncts.stream()
        .flatMap(conjunct -> conjunct.columns().stream())
        .anyMatch(
            column ->
                region.valuesOf(column).equals(ValueSet.ALL)
                    && region.tests().stream().noneMatch(test -> test.columns().contains(column)));
  }

  /**
   * Whether the constants alone are as Java can evaluate them, which a select without rows would
   * not show.
   */
  static boolean placesConstants(Expression expression, Evaluator evaluator) {
    return evaluator.evaluate(expression, leaf -> Values.Special.NULL) != Values.Special.UNKNOWN;
  }

  /** As {@code ? is null or title like ?} is for a NULL. */
  private static boolean isAlwaysTrue(Expression condition, Evaluator evaluator) {
    if (condition instanceof Expression.Connective any && !any.all()) {
      return placesConstants(any, evaluator)
          && any.parts().stream().anyMatch(part -> isAlwaysTrue(part, evaluator));
    }
    return Evaluator.isTrue(evaluator.evaluate(condition, leaf -> Values.Special.UNKNOWN));
  }

  private static Conjunct conjunct(Item condition, int first) {
    List<Clause.Part> form = new ArrayList<>();
    List<Integer> parameters = new ArrayList<>();
    for (Clause.Part part : condition.clause().parts()) {
      if (part instanceof Clause.Parameter parameter) {
        parameters.add(parameter.index());
        form.add(ANY_PARAMETER);
      } else {
        form.add(
            part instanceof Clause.Column column
                ? new Clause.Column(column.table() - first, column.name())
                : part);
      }
    }
    Expression exact = condition.exact();
    List<Field> fields = exact == null ? List.of() : Selection.fieldsOf(exact).distinct().toList();
    return new Conjunct(
        exact,
        fields.size() == 1 ? fields.get(0) : null,
        new Clause(List.copyOf(form)),
        List.copyOf(parameters),
        fields.stream().map(field -> Row.idOf(field, first)).toList());
  }
}
