package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Operand;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement's constants where Java places them exactly as PostgreSQL does. Each method returns
 * {@link Values.Special#UNKNOWN} where it might not.
 */
public final class Constants {
  private Constants() {}

  /** The constant as a value of the column that it is compared with. */
  public static Object value(Operand operand, Attribute column, Arguments arguments) {
    return place(arguments.valueOf(operand, column), column);
  }

  /** The elements of an array, each as in {@link #value}. */
  public static List<Object> elements(Operand array, Attribute column, Arguments arguments) {
    return arguments.valueOf(array, column) instanceof BoundValue.Elements elements
        ? elements.values().stream()
            .map(element -> place(Arguments.cast(element, elements.type(), column), column))
            .toList()
        : List.of(Values.Special.UNKNOWN);
  }

  public static Object isNull(Operand operand, Arguments arguments) {
    return arguments.isNull(operand).map(Constants::truth).orElse(Values.Special.UNKNOWN);
  }

  /** Whether the value of a text column matches the pattern. */
  public static Object like(
      Object value, Attribute column, Operand pattern, Operand escape, Arguments arguments) {
    Object given = arguments.valueOf(pattern, column);
    if (given instanceof BoundValue.Null) {
      return Values.Special.NULL;
    }
    String text = Arguments.textOf(given);
    String escaping = Arguments.textOf(arguments.valueOf(escape, column));
    LikePattern parsed =
        text == null || escaping == null ? null : LikePattern.parse(text, escaping, false);
    if (parsed == null) {
      return Values.Special.UNKNOWN;
    }
    return value instanceof String known ? truth(parsed.matches(known)) : value;
  }

  /** A boolean as {@link Values} has it. */
  public static Object truth(boolean holds) {
    return holds ? 1L : 0L;
  }

  private static Object place(@Nullable Object value, Attribute column) {
    if (value instanceof BoundValue.Null) {
      return Values.Special.NULL;
    }
    Span span =
        value == null || Span.mayCompareAsText(value, column) ? null : Span.of(value, column);
    return span != null && span.isPoint() ? span.low() : Values.Special.UNKNOWN;
  }
}
