package dev.transparentcache.internal.signature;

import java.util.List;

/**
 * A condition that every row that matters satisfies. There is no NOT: negation is pushed into the
 * comparisons, so putting {@link Predicates#TRUE} in place of any part only widens the whole.
 */
public sealed interface Predicate {

  record And(List<Predicate> parts) implements Predicate {}

  record Or(List<Predicate> parts) implements Predicate {}

  record Compare(Term term, Operator operator, Operand operand) implements Predicate {}

  /** {@code term operator any(array)}, or {@code all}. */
  record CompareArray(Term term, Operator operator, boolean all, Operand array)
      implements Predicate {}

  record CompareFields(Field left, Operator operator, Field right) implements Predicate {}

  record IsNull(Field field, boolean negated) implements Predicate {}

  record OperandIsNull(Operand operand, boolean negated) implements Predicate {}

  record Like(Term term, Operand pattern, Operand escape, boolean negated) implements Predicate {}

  /** The row does not sort after the last row of a full page. */
  record WithinPage(List<SortKey> keys) implements Predicate {}

  record SortKey(Field field, boolean descending, boolean nullsFirst) {}
}
