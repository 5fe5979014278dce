package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.signature.Operator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Some values of one column, and perhaps NULL. Between any two values there may be another, so
 * {@code < 5} is not known to lie within {@code <= 4}. Text that only PostgreSQL can sort is in
 * sets made of equalities alone, for which any order will do.
 *
 * @param startsIn whether it has the values before the first cut
 * @param cuts ascending; each leads into the set or out of it
 */
public record ValueSet(boolean startsIn, List<Cut> cuts, boolean hasNull) {
  public static final ValueSet ALL = new ValueSet(true, List.of(), true);
  public static final ValueSet NONE = new ValueSet(false, List.of(), false);
  static final ValueSet NULL = new ValueSet(false, List.of(), true);

  /** The place just before or just after a value. */
  public record Cut(Object value, boolean after) implements Comparable<Cut> {
    @Override
    public int compareTo(Cut other) {
      int order = Values.compare(value, other.value);
      return order != 0 ? order : Boolean.compare(after, other.after);
    }
  }

  /** The values that compare so with one that is not NULL. */
  static ValueSet where(Operator operator, Object value) {
    Cut before = new Cut(value, false);
    Cut after = new Cut(value, true);
    return switch (operator) {
      case EQ -> new ValueSet(false, List.of(before, after), false);
      case NE -> new ValueSet(true, List.of(before, after), false);
      case LT -> new ValueSet(true, List.of(before), false);
      case LE -> new ValueSet(true, List.of(after), false);
      case GT -> new ValueSet(false, List.of(after), false);
      case GE -> new ValueSet(false, List.of(before), false);
    };
  }

  /** The values are as {@link Values} has them, NULL included. */
  public static ValueSet of(List<Object> values) {
    return union(
        values.stream()
            .map(value -> value == Values.Special.NULL ? NULL : where(Operator.EQ, value))
            .toList());
  }

  static ValueSet union(List<ValueSet> sets) {
    int half = sets.size() / 2;
    return sets.isEmpty()
        ? NONE
        : half == 0
            ? sets.get(0)
            : union(sets.subList(0, half)).or(union(sets.subList(half, sets.size())));
  }

  static ValueSet intersection(List<ValueSet> sets) {
    return union(sets.stream().map(ValueSet::complement).toList()).complement();
  }

  public ValueSet and(ValueSet other) {
    return combine(other, (own, others) -> own && others);
  }

  public ValueSet minus(ValueSet other) {
    return combine(other, (own, others) -> own && !others);
  }

  public boolean isEmpty() {
    return !startsIn && !hasNull && cuts.isEmpty();
  }

  /** It takes little time where either is one value, so that a long list can be gone through. */
  public boolean holds(ValueSet other) {
    if (other.isOneValue()) {
      return contains(other.cuts.get(0).value());
    }
    return !(isOneValue() && other.cuts.size() > 2) && other.minus(this).isEmpty();
  }

  /** The value is known. */
  public boolean contains(Object value) {
    if (value == Values.Special.NULL) {
      return hasNull;
    }
    int found = Collections.binarySearch(cuts, new Cut(value, false));
    int passed = found >= 0 ? found + 1 : -found - 1;
    return startsIn == (passed % 2 == 0);
  }

  /** All that it has, NULL last, or none if it has a range. */
  public List<Object> points() {
    if (startsIn || cuts.size() % 2 != 0) {
      return List.of();
    }
    List<Object> points = new ArrayList<>(cuts.size() / 2 + 1);
    for (int i = 0; i < cuts.size(); i += 2) {
      if (Values.compare(cuts.get(i).value(), cuts.get(i + 1).value()) != 0) {
        return List.of();
      }
      points.add(cuts.get(i).value());
    }
    if (hasNull) {
      points.add(Values.Special.NULL);
    }
    return points;
  }

  /** No value of it is less. Null if there is no such bound. */
  public @Nullable Object low() {
    return startsIn || cuts.isEmpty() ? null : cuts.get(0).value();
  }

  /** No value of it is greater. Null if there is no such bound. */
  public @Nullable Object high() {
    return cuts.isEmpty() || startsIn == (cuts.size() % 2 == 0)
        ? null
        : cuts.get(cuts.size() - 1).value();
  }

  ValueSet complement() {
    return new ValueSet(!startsIn, cuts, !hasNull);
  }

  private boolean isOneValue() {
    return cuts.size() == 2 && !hasNull && points().size() == 1;
  }

  private ValueSet or(ValueSet other) {
    return combine(other, (own, others) -> own || others);
  }

  private ValueSet combine(ValueSet other, BiPredicate<Boolean, Boolean> rule) {
    List<Cut> merged = new ArrayList<>();
    boolean inOwn = startsIn;
    boolean inOther = other.startsIn;
    int own = 0;
    int others = 0;
    while (own < cuts.size() || others < other.cuts.size()) {
      boolean before = rule.test(inOwn, inOther);
      int order =
          own == cuts.size()
              ? 1
              : others == other.cuts.size() ? -1 : cuts.get(own).compareTo(other.cuts.get(others));
      Cut cut = order <= 0 ? cuts.get(own) : other.cuts.get(others);
      if (order <= 0) {
        inOwn = !inOwn;
        own++;
      }
      if (order >= 0) {
        inOther = !inOther;
        others++;
      }
      if (rule.test(inOwn, inOther) != before) {
        merged.add(cut);
      }
    }
    return new ValueSet(
        rule.test(startsIn, other.startsIn), merged, rule.test(hasNull, other.hasNull));
  }
}
