package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.incremental.Numbers;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Image;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.TimeZone;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGobject;

/**
 * What the driver would return for a value that never passed through it. Each method returns {@link
 * #UNKNOWN} unless that is certain, in the driver's text and binary formats alike.
 */
public final class DriverCells {
  public static final Object UNKNOWN = Values.Special.UNKNOWN;

  private static final Set<Long> JSON_TYPES = Set.of(114L, 3802L);

  /** Before this year, the driver's calendar and time zones part from those of java.time. */
  private static final int FIRST_YEAR = 1902;

  private DriverCells() {}

  /** Whether any getter's cell can be made from the column's text. */
  public static boolean converts(Attribute column) {
    return column.type().kind() != ColumnType.Kind.OTHER || isText(column);
  }

  /** From the text in a row's image. */
  public static @Nullable Object ofText(Getter getter, Attribute column, @Nullable String text) {
    ColumnType.Kind kind = column.type().kind();
    if (text == null || text.equals(Image.UNKNOWN)) {
      return text == null ? null : UNKNOWN;
    } else if (isText(column)) {
      return text(getter, column, text);
    } else if (kind == ColumnType.Kind.FLOAT8) {
      return asks(getter, Getter.Kind.DOUBLE, Double.class) || isUntyped(getter)
          ? Double.valueOf(text)
          : UNKNOWN;
    } else if (kind == ColumnType.Kind.FLOAT4) {
      return asks(getter, Getter.Kind.FLOAT, Float.class) || isUntyped(getter)
          ? Float.valueOf(text)
          : UNKNOWN;
    }
    return ofValue(getter, column, Values.parse(column.type(), text));
  }

  /** From a value as {@link Values} has it. */
  public static @Nullable Object ofValue(Getter getter, Attribute column, Object value) {
    if (value instanceof Values.Special) {
      return value == Values.Special.NULL ? null : UNKNOWN;
    }
    return switch (column.type().kind()) {
      case INTEGER, NUMERIC ->
          Numbers.isPlain(value) ? number(getter, column, Numbers.decimal(value)) : UNKNOWN;
      case BOOLEAN ->
          asks(getter, Getter.Kind.BOOLEAN, Boolean.class) || isUntyped(getter)
              ? (Object) value.equals(1L)
              : UNKNOWN;
      case TEXT, ENUM -> text(getter, column, Values.render(column.type(), value));
      case UUID ->
          getter.kind() == Getter.Kind.STRING
              ? value
              : asks(getter, Getter.Kind.OBJECT, UUID.class) || isUntyped(getter)
                  ? UUID.fromString((String) value)
                  : UNKNOWN;
      case TIME ->
          asks(getter, Getter.Kind.OBJECT, LocalTime.class)
              ? LocalTime.MIDNIGHT.plus((Long) value, ChronoUnit.MICROS)
              : UNKNOWN;
      case DATE, TIMESTAMP, TIMESTAMPTZ -> moment(getter, column.type().kind(), (Long) value);
      default -> UNKNOWN;
    };
  }

  private static boolean isText(Attribute column) {
    return column.isText() || JSON_TYPES.contains(column.typeOid());
  }

  private static Object text(Getter getter, Attribute column, String text) {
    if (JSON_TYPES.contains(column.typeOid()) && getter.kind() == Getter.Kind.BYTES) {
      return text.getBytes(StandardCharsets.UTF_8);
    } else if (JSON_TYPES.contains(column.typeOid()) && isUntyped(getter)) {
      PGobject json = new PGobject();
      json.setType(column.typeName());
      try {
        json.setValue(text);
      } catch (SQLException e) {
        return UNKNOWN;
      }
      return json;
    }
    boolean isString = column.type().kind() != ColumnType.Kind.OTHER;
    return getter.kind() == Getter.Kind.STRING || (isString && isUntyped(getter)) ? text : UNKNOWN;
  }

  private static Object number(Getter getter, Attribute column, BigDecimal number) {
    Getter.Kind kind =
        !isUntyped(getter)
            ? getter.kind()
            : switch (column.typeName()) {
              case "numeric" -> Getter.Kind.DECIMAL;
              case "int8" -> Getter.Kind.LONG;
              default -> Getter.Kind.INT;
            };
    try {
      return switch (kind) {
        case DECIMAL -> number;
        case DOUBLE -> (Object) Double.parseDouble(number.toString());
        case LONG -> (Object) number.longValueExact();
        case INT -> (Object) number.intValueExact();
        case SHORT -> (Object) number.shortValueExact();
        case BYTE -> (Object) number.byteValueExact();
        default -> UNKNOWN;
      };
    } catch (ArithmeticException fractionOrOverflow) {
      return UNKNOWN;
    }
  }

  private static Object moment(Getter getter, ColumnType.Kind kind, long value) {
    if (value == Long.MAX_VALUE || value == Long.MIN_VALUE) {
      return UNKNOWN;
    }
    boolean isDate = kind == ColumnType.Kind.DATE;
    LocalDateTime local =
        LocalDate.EPOCH.atStartOfDay().plus(value, isDate ? ChronoUnit.DAYS : ChronoUnit.MICROS);
    boolean asksLegacy =
        isUntyped(getter) || getter.kind() == (isDate ? Getter.Kind.DATE : Getter.Kind.TIMESTAMP);
    if (local.getYear() < FIRST_YEAR) {
      return UNKNOWN;
    } else if (kind == ColumnType.Kind.TIMESTAMPTZ) {
      return asksLegacy
          ? Timestamp.from(local.toInstant(ZoneOffset.UTC))
          : asks(getter, Getter.Kind.OBJECT, OffsetDateTime.class)
              ? local.atOffset(ZoneOffset.UTC)
              : UNKNOWN;
    } else if (asks(getter, Getter.Kind.OBJECT, isDate ? LocalDate.class : LocalDateTime.class)) {
      return isDate ? local.toLocalDate() : local;
    } else if (!asksLegacy) {
      return UNKNOWN;
    }
    TimeZone zone = TimeZone.getTimeZone(getter.zone());
    List<ZoneOffset> offsets = zone.toZoneId().getRules().getValidOffsets(local);
    Instant instant = offsets.size() == 1 ? local.toInstant(offsets.get(0)) : null;
    if (instant == null
        || zone.getOffset(instant.toEpochMilli()) != offsets.get(0).getTotalSeconds() * 1000) {
      return UNKNOWN;
    }
    return isDate ? new Date(instant.toEpochMilli()) : Timestamp.from(instant);
  }

  private static boolean asks(Getter getter, Getter.Kind kind, Class<?> type) {
    return getter.kind() == Getter.Kind.OBJECT ? type.equals(getter.type()) : getter.kind() == kind;
  }

  private static boolean isUntyped(Getter getter) {
    return getter.kind() == Getter.Kind.OBJECT && getter.type() == null;
  }
}
