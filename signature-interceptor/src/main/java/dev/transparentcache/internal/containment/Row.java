package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.signature.Field;

/**
 * A row of a select's FROM. A column's id is made of its number and its table's position, so the
 * same column has the same id in all selects with the same tables.
 */
public interface Row {
  /** As {@code Values} has it. */
  Object value(int column);

  /** The table at the position {@code first} counts as the first. */
  static int idOf(Field field, int first) {
    return (field.source() - first) << Short.SIZE | field.column().number();
  }

  static int tableOf(int column) {
    return column >> Short.SIZE;
  }

  /** Also its id in a select of its table alone. */
  static int numberOf(int column) {
    return (short) column;
  }

  default Object evaluate(Expression expression, Evaluator evaluator, int first) {
    return evaluator.evaluate(
        expression, leaf -> value(idOf(((Expression.Column) leaf).field(), first)));
  }
}
