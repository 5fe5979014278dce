package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.Constants;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.match.Values.Special;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Operator;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Evaluates expressions with the values of one execution. Results are as in {@link Values}. One
 * unknown part makes the whole unknown, also under AND and OR: an inexact item of a list can change
 * how PostgreSQL compares the others.
 */
public record Evaluator(Arguments arguments) {
  private static final Object TRUE = Constants.truth(true);
  private static final Object FALSE = Constants.truth(false);

  /** What conditions say of a row. */
  public enum Verdict {
    IN,
    OUT,
    UNKNOWN
  }

  /** The function gives the values of columns and aggregates. */
  public Object evaluate(Expression expression, Function<Expression, Object> leaves) {
    if (expression instanceof Expression.Column || expression instanceof Expression.Aggregate) {
      return leaves.apply(expression);
    } else if (expression instanceof Expression.Numeral numeral) {
      return Numbers.as(numeral.type(), numeral.value());
    } else if (expression instanceof Expression.ConstantIsNull test) {
      return Constants.isNull(test.constant(), arguments);
    }
    List<Object> parts = new ArrayList<>(expression.parts().size());
    expression.parts().forEach(part -> parts.add(evaluate(part, leaves)));
    return parts.contains(Special.UNKNOWN) ? Special.UNKNOWN : combine(expression, parts);
  }

  /** The item's value on a row of its one table. */
  public Object evaluate(Item item, Image row) {
    return item.exact() == null
        ? Special.UNKNOWN
        : evaluate(
            item.exact(),
            leaf -> {
              Attribute column = leaf.type();
              return Values.parse(column.type(), row.text(column.number()));
            });
  }

  /**
   * Whether a row of the table passes all the conditions. One that also reads another table is
   * unknown.
   */
  public Verdict judge(List<Item> conditions, int table, Image row) {
    Verdict verdict = Verdict.IN;
    for (Item condition : conditions) {
      Object value = condition.isExactOn(table) ? evaluate(condition, row) : Special.UNKNOWN;
      if (value == Special.UNKNOWN) {
        verdict = Verdict.UNKNOWN;
      } else if (!isTrue(value)) {
        return Verdict.OUT;
      }
    }
    return verdict;
  }

  public static boolean isTrue(Object value) {
    return value.equals(TRUE);
  }

  private Object combine(Expression expression, List<Object> parts) {
    Object first = parts.get(0);
    Attribute firstType = expression.parts().get(0).type();
    if (expression instanceof Expression.Connective connective) {
      return connect(connective.all(), parts);
    } else if (expression instanceof Expression.Not) {
      return first == Special.NULL ? first : Constants.truth(!isTrue(first));
    } else if (expression instanceof Expression.IsNull) {
      return Constants.truth(first == Special.NULL);
    } else if (expression instanceof Expression.Compare compare) {
      return compare(first, compare.operator(), parts.get(1));
    } else if (expression instanceof Expression.CompareConstant compare) {
      return compare(
          first, compare.operator(), Constants.value(compare.constant(), firstType, arguments));
    } else if (expression instanceof Expression.CompareArray compare) {
      return connect(
          compare.all(),
          Constants.elements(compare.array(), firstType, arguments).stream()
              .map(element -> compare(first, compare.operator(), element))
              .toList());
    } else if (expression instanceof Expression.Like like) {
      return Constants.like(first, firstType, like.pattern(), like.escape(), arguments);
    }
    return calculate(expression, parts);
  }

  private static Object calculate(Expression expression, List<Object> parts) {
    List<Object> present = parts.stream().filter(part -> part != Special.NULL).toList();
    if (!present.stream().allMatch(Numbers::isPlain)) {
      return Special.UNKNOWN;
    } else if (present.size() < (expression instanceof Expression.Arithmetic ? 2 : 1)) {
      return Special.NULL;
    }
    BigDecimal result = Numbers.decimal(present.get(0));
    if (expression instanceof Expression.Arithmetic arithmetic) {
      BigDecimal right = Numbers.decimal(present.get(1));
      result =
          switch (arithmetic.operator()) {
            case '+' -> result.add(right);
            case '-' -> result.subtract(right);
            default -> result.multiply(right);
          };
    }
    return Numbers.as(expression.type(), result);
  }

  private static Object connect(boolean all, List<Object> parts) {
    Object deciding = all ? FALSE : TRUE;
    return parts.contains(Special.UNKNOWN)
        ? Special.UNKNOWN
        : parts.contains(deciding)
            ? deciding
            : parts.contains(Special.NULL) ? Special.NULL : Constants.truth(all);
  }

  private static Object compare(Object left, Operator operator, Object right) {
    if (right instanceof Special || left instanceof Special) {
      return right instanceof Special ? right : left;
    }
    return Constants.truth(
        operator.holds(
            left.getClass() == right.getClass()
                ? Values.compare(left, right)
                : Numbers.decimal(left).compareTo(Numbers.decimal(right))));
  }
}
