package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.ColumnType.Kind;
import dev.transparentcache.internal.signature.BoundValue;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The closed range in which PostgreSQL may place a constant among a column's values. It is wider
 * than a point where rounding or a time zone is in doubt.
 */
record Span(Object low, Object high) {
  /** More than any zone offset. */
  private static final long ZONE_DOUBT = Values.MICROS_PER_DAY;

  /** Null if nothing is known. The value is not NULL. */
  static @Nullable Span of(Object value, Attribute column) {
    ColumnType type = column.type();
    if (value instanceof BoundValue.Typed typed) {
      return typed.type().equals(column.typeName()) ? of(typed.text(), column) : null;
    } else if (value instanceof BoundValue.Untyped untyped) {
      return of(untyped.text(), column);
    } else if (value instanceof String text) {
      // The driver sends a question mark for half a surrogate pair.
      return text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)
          ? null
          : point(Values.parse(type, text));
    }
    return switch (type.kind()) {
      case INTEGER -> integers(value);
      case NUMERIC -> decimals(value);
      case FLOAT4, FLOAT8 -> value instanceof Number number ? floats(number, type.kind()) : null;
      case BOOLEAN -> value instanceof Boolean flag ? point(flag ? 1L : 0L) : null;
      case UUID -> value instanceof UUID ? point(value.toString()) : null;
      case TIME -> time(value);
      case DATE, TIMESTAMP, TIMESTAMPTZ -> moment(value, type.kind());
      default -> null;
    };
  }

  /** An implicit cast can make PostgreSQL compare a column's text with a string, not its value. */
  static boolean mayCompareAsText(@Nullable Object value, Attribute column) {
    return value instanceof String && !column.isText();
  }

  static @Nullable Span point(Object value) {
    return value instanceof Values.Special ? null : new Span(value, value);
  }

  boolean isPoint() {
    return Values.compare(low, high) == 0;
  }

  private static @Nullable Span integers(Object value) {
    if (value instanceof Long) {
      return point(value);
    } else if (value instanceof Integer || value instanceof Short) {
      return point(((Number) value).longValue());
    }
    Span decimals = decimals(value);
    try {
      return decimals == null
          ? null
          : new Span(
              ((BigDecimal) decimals.low).setScale(0, RoundingMode.FLOOR).longValueExact(),
              ((BigDecimal) decimals.high).setScale(0, RoundingMode.CEILING).longValueExact());
    } catch (ArithmeticException outOfRange) {
      return null;
    }
  }

  private static @Nullable Span decimals(Object value) {
    if (value instanceof BigDecimal number) {
      return point(Values.number(number));
    } else if (value instanceof Double || value instanceof Float) {
      // One side is rounded to the other's precision.
      double number = ((Number) value).doubleValue();
      double slack = Math.abs(number) * (value instanceof Float ? 1e-5 : 1e-14) + Double.MIN_VALUE;
      return Double.isFinite(Math.abs(number) + slack)
          ? new Span(new BigDecimal(number - slack), new BigDecimal(number + slack))
          : null;
    }
    return value instanceof Number number ? point(BigDecimal.valueOf(number.longValue())) : null;
  }

  /** A float may travel as its bits or its digits, and IN rounds to real where = does not. */
  private static Span floats(Number value, Kind kind) {
    double exact = value.doubleValue() + 0.0;
    double other =
        value instanceof Float
            ? Double.parseDouble(value.toString()) + 0.0
            : kind == Kind.FLOAT4 ? value.floatValue() + 0.0 : exact;
    return new Span(Math.min(exact, other), Math.max(exact, other));
  }

  private static @Nullable Span time(Object value) {
    if (value instanceof BoundValue.Moment moment && moment.sqlType() == Types.TIME) {
      return point(
          Math.floorMod(
              (moment.epochMillis() + moment.offsetMillis()) * 1000, Values.MICROS_PER_DAY));
    }
    return value instanceof LocalTime time ? micros(0, time.toNanoOfDay()) : null;
  }

  private static @Nullable Span moment(Object value, Kind kind) {
    if (value instanceof BoundValue.Moment moment && moment.sqlType() != Types.TIME) {
      // Sent as text without a type, so the column's type decides which part of it counts.
      OffsetDateTime sent =
          Instant.ofEpochSecond(Math.floorDiv(moment.epochMillis(), 1000), moment.nanos())
              .atOffset(ZoneOffset.ofTotalSeconds(moment.offsetMillis() / 1000));
      if (sent.getYear() < 1583) {
        return null;
      }
      return moment(
          moment.sqlType() == Types.DATE
              ? sent.toLocalDate()
              : kind == Kind.TIMESTAMPTZ ? sent : sent.toLocalDateTime(),
          kind);
    }
    OffsetDateTime instant =
        value instanceof OffsetDateTime zoned
            ? zoned
            : value instanceof LocalDateTime local
                ? local.atOffset(ZoneOffset.UTC)
                : value instanceof LocalDate date
                    ? date.atStartOfDay().atOffset(ZoneOffset.UTC)
                    : null;
    if (instant == null || instant.getYear() < 1 || instant.getYear() > 9999) {
      return null;
    }
    Span micros = micros(instant.toEpochSecond(), instant.getNano());
    // The driver moves a local time that the JVM's zone skips.
    boolean skipped =
        value instanceof LocalDateTime local
            && ZoneId.systemDefault().getRules().getValidOffsets(local).isEmpty();
    long doubt =
        skipped || (value instanceof OffsetDateTime) != (kind == Kind.TIMESTAMPTZ) ? ZONE_DOUBT : 0;
    long low = (Long) micros.low - doubt;
    long high = (Long) micros.high + doubt;
    return kind == Kind.DATE
        ? new Span(
            Math.floorDiv(low, Values.MICROS_PER_DAY), -Math.floorDiv(-high, Values.MICROS_PER_DAY))
        : new Span(low, high);
  }

  private static Span micros(long seconds, long nanos) {
    long floor = seconds * 1_000_000 + nanos / 1000;
    return new Span(floor, nanos % 1000 == 0 ? floor : floor + 1);
  }
}
