package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.Constants;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The values of one column for which a condition is true, and those for which it is false. */
record Truths(ValueSet yes, ValueSet no) {
  private static final Truths NEITHER = new Truths(ValueSet.NONE, ValueSet.NONE);

  /** Null unless the condition just compares its one column with constants that Java can place. */
  static @Nullable Truths of(Expression condition, Arguments arguments) {
    if (condition instanceof Expression.Column column) {
      return column.field().type().kind() == ColumnType.Kind.BOOLEAN
          ? compared(Operator.EQ, Constants.truth(true))
          : null;
    } else if (condition instanceof Expression.ConstantIsNull test) {
      Object value = Constants.isNull(test.constant(), arguments);
      return value == Values.Special.UNKNOWN
          ? null
          : split(Evaluator.isTrue(value) ? ValueSet.ALL : ValueSet.NONE);
    } else if (condition instanceof Expression.Not) {
      Truths part = of(condition.parts().get(0), arguments);
      return part == null ? null : new Truths(part.no, part.yes);
    } else if (condition instanceof Expression.Connective connective) {
      return connect(connective.all(), connective.parts(), part -> of(part, arguments));
    }
    return !condition.parts().isEmpty()
            && condition.parts().get(0) instanceof Expression.Column column
        ? ofTest(condition, column.type(), arguments)
        : null;
  }

  private static @Nullable Truths ofTest(Expression test, Attribute column, Arguments arguments) {
    if (test instanceof Expression.IsNull) {
      return split(ValueSet.NULL);
    } else if (test instanceof Expression.CompareConstant compare) {
      return compared(compare.operator(), Constants.value(compare.constant(), column, arguments));
    } else if (test instanceof Expression.CompareArray compare) {
      return connect(
          compare.all(),
          Constants.elements(compare.array(), column, arguments),
          element -> compared(compare.operator(), element));
    }
    return test instanceof Expression.Compare compare
            && compare.parts().get(1) instanceof Expression.Numeral numeral
        ? compared(
            compare.operator(),
            Constants.value(new Operand.Literal(numeral.value()), column, arguments))
        : null;
  }

  private static @Nullable Truths compared(Operator operator, Object constant) {
    if (constant instanceof Values.Special) {
      return constant == Values.Special.NULL ? NEITHER : null;
    }
    return new Truths(
        ValueSet.where(operator, constant), ValueSet.where(operator.negated(), constant));
  }

  private static Truths split(ValueSet yes) {
    return new Truths(yes, yes.complement());
  }

  private static <T> @Nullable Truths connect(
      boolean all, List<T> parts, Function<T, @Nullable Truths> truths) {
    List<ValueSet> yes = new ArrayList<>(parts.size());
    List<ValueSet> no = new ArrayList<>(parts.size());
    for (T part : parts) {
      Truths each = truths.apply(part);
      if (each == null) {
        return null;
      }
      yes.add(each.yes);
      no.add(each.no);
    }
    return all
        ? new Truths(ValueSet.intersection(yes), ValueSet.union(no))
        : new Truths(ValueSet.union(yes), ValueSet.intersection(no));
  }
}
