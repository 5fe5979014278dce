package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The rows that one execution's conditions let through, exactly.
 *
 * @param bounds by the ids of their columns, at most one for each
 * @param tests the conditions that are no bound
 */
public record Region(List<Bound> bounds, List<Test> tests) {
  /** The values that one column may have. */
  public record Bound(int column, Field field, ValueSet values) {}

  /**
   * Two with equal forms and values are the same condition.
   *
   * @param check null if only PostgreSQL can evaluate it
   * @param columns the ids of those that it reads
   */
  public record Test(
      Clause form,
      List<Object> values,
      @Nullable Function<Row, Object> check,
      List<Integer> columns) {}

  public ValueSet valuesOf(int column) {
    for (Bound bound : bounds) {
      if (bound.column() == column) {
        return bound.values();
      }
    }
    return ValueSet.ALL;
  }

  /** The part of it in which the column has one of the values. */
  public Region within(Bound narrower) {
    List<Bound> all = new ArrayList<>(bounds);
    add(all, narrower);
    return new Region(all, tests);
  }

  /** Whether every row of the other is in this one. */
  public boolean holds(Region other) {
    return beyond(other).isEverything();
  }

  /** Those of its conditions that a row of the other might fail. */
  public Region beyond(Region other) {
    List<Bound> openBounds = new ArrayList<>(bounds);
    openBounds.removeIf(bound -> bound.values().holds(other.valuesOf(bound.column())));
    List<Test> openTests = new ArrayList<>(tests);
    openTests.removeIf(
        test ->
            other.tests.stream()
                .anyMatch(
                    same ->
                        same.form().equals(test.form()) && same.values().equals(test.values())));
    return new Region(openBounds, openTests);
  }

  /** Whether Java can {@link #judge} a row that has just the columns which pass the test. */
  public boolean isDecidedBy(IntPredicate columns) {
    return bounds.stream().allMatch(bound -> columns.test(bound.column()))
        && tests.stream()
            .allMatch(
                test -> test.check() != null && test.columns().stream().allMatch(columns::test));
  }

  /**
   * A condition that cannot be evaluated might be an error in PostgreSQL, whatever the others say.
   */
  public Evaluator.Verdict judge(Row row) {
    boolean passes = true;
    for (Bound bound : bounds) {
      Object value = row.value(bound.column());
      if (value == Values.Special.UNKNOWN) {
        return Evaluator.Verdict.UNKNOWN;
      }
      passes = passes && bound.values().contains(value);
    }
    for (Test test : tests) {
      Object value = Objects.requireNonNull(test.check()).apply(row);
      if (value == Values.Special.UNKNOWN) {
        return Evaluator.Verdict.UNKNOWN;
      }
      passes = passes && Evaluator.isTrue(value);
    }
    return passes ? Evaluator.Verdict.IN : Evaluator.Verdict.OUT;
  }

  static void add(List<Bound> bounds, Bound more) {
    int at = 0;
    while (at < bounds.size() && bounds.get(at).column() < more.column()) {
      at++;
    }
    if (at < bounds.size() && bounds.get(at).column() == more.column()) {
      bounds.set(
          at, new Bound(more.column(), more.field(), more.values().and(bounds.get(at).values())));
    } else {
      bounds.add(at, more);
    }
  }

  private boolean isEverything() {
    return bounds.isEmpty() && tests.isEmpty();
  }
}
