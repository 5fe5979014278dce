package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.sql.BuiltIns;
import java.util.Arrays;
import java.util.List;

/**
 * Immutable forms of what can be bound to a parameter. Equal values mean the same to PostgreSQL.
 * Strings, booleans, numbers, UUIDs and java.time values stand for themselves.
 */
public sealed interface BoundValue {
  record Null(int sqlType) implements BoundValue {}

  /** Text whose type PostgreSQL infers, like a quoted literal. */
  record Untyped(String text) implements BoundValue {}

  /** Text of a named type. */
  record Typed(String type, String text) implements BoundValue {}

  /** A java.sql date, time or timestamp, which the driver sends as text with a zone offset. */
  record Moment(int sqlType, long epochMillis, int nanos, int offsetMillis) implements BoundValue {}

  record Elements(String type, List<Object> values) implements BoundValue {}

  /** Good for telling executions apart, but not for comparing with a column. */
  record Opaque(List<Object> parts) implements BoundValue {}

  /** Values for which this is equal are sent as the same type. */
  static Object typeOf(Object value) {
    if (value instanceof Typed typed) {
      return typed.type();
    } else if (value instanceof Elements elements) {
      return List.of(elements.type());
    } else if (value instanceof Moment moment) {
      return moment.sqlType();
    } else if (value instanceof Opaque opaque) {
      // The first part is a class, an SQL type or the value itself.
      Object first = opaque.parts().get(0);
      return first instanceof Integer
          ? List.of(first, typeOf(opaque.parts().get(1)))
          : first instanceof Class || first instanceof String
              ? List.of(Opaque.class, first)
              : first.getClass();
    }
    return value instanceof Null ? value : value.getClass();
  }

  static List<Object> typesOf(Object[] values) {
    return Arrays.stream(values).map(BoundValue::typeOf).toList();
  }

  /** Whether the value, read as a date or time, would mean the current one. */
  static boolean namesTheClock(Object value) {
    if (value instanceof String text) {
      return BuiltIns.namesTheClock(text);
    } else if (value instanceof Untyped untyped) {
      return namesTheClock(untyped.text());
    } else if (value instanceof Typed typed) {
      return namesTheClock(typed.text());
    } else if (value instanceof Elements elements) {
      return elements.values().stream().anyMatch(BoundValue::namesTheClock);
    }
    return value instanceof Opaque opaque
        && opaque.parts().stream().anyMatch(BoundValue::namesTheClock);
  }
}
