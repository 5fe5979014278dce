package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Operator;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expression that Java evaluates exactly as PostgreSQL does, or knows that it cannot. */
public sealed interface Expression {
  Attribute BOOLEAN = Attribute.computed("bool");

  default Attribute type() {
    return BOOLEAN;
  }

  /**
   * The expressions directly under it. An aggregate's argument belongs to other rows, and is none.
   */
  default List<Expression> parts() {
    return List.of();
  }

  /** The columns and aggregates whose values it needs. */
  default Stream<Expression> leaves() {
    return this instanceof Column || this instanceof Aggregate
        ? Stream.of(this)
        : parts().stream().flatMap(Expression::leaves);
  }

  /** The field's source is a position in {@link Outline#tables()}. */
  record Column(Field field) implements Expression {
    @Override
    public Attribute type() {
      return field.column();
    }
  }

  record Numeral(BigDecimal value, Attribute type) implements Expression {}

  /** Plus, minus or times, on two parts. */
  record Arithmetic(char operator, List<Expression> parts, Attribute type) implements Expression {}

  record Coalesce(List<Expression> parts, Attribute type) implements Expression {}

  /** Only {@code count(*)} has no argument. */
  record Aggregate(Fold fold, @Nullable Item argument, Attribute type) implements Expression {}

  /** AND or OR. */
  record Connective(boolean all, List<Expression> parts) implements Expression {}

  /** One part. */
  record Not(List<Expression> parts) implements Expression {}

  /** One part. */
  record IsNull(List<Expression> parts) implements Expression {}

  record ConstantIsNull(Operand constant) implements Expression {}

  /** Two parts. */
  record Compare(Operator operator, List<Expression> parts) implements Expression {}

  /** One part, on the left. */
  record CompareConstant(List<Expression> parts, Operator operator, Operand constant)
      implements Expression {}

  /** One part, compared with any or all of an array. */
  record CompareArray(List<Expression> parts, Operator operator, boolean all, Operand array)
      implements Expression {}

  /** One part. */
  record Like(List<Expression> parts, Operand pattern, Operand escape) implements Expression {}

  enum Fold {
    COUNT,
    COUNT_DISTINCT,
    SUM,
    AVG,
    MIN,
    MAX
  }
}
