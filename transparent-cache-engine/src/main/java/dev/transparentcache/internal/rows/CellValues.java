package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.incremental.Numbers;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.Constants;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.Operand;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The way back from {@link DriverCells}: the value of a column, from what the driver returned for
 * it.
 */
@SuppressWarnings("JavaUtilDate") // the driver returns these
public final class CellValues {
  private static final Arguments NO_ARGUMENTS = new Arguments(new Object[0], List.of());
  private static final int LAST_YEAR = 9999;

  private CellValues() {}

  /** As {@link Values} has it. It is unknown if another value could have given the same cell. */
  public static Object of(Getter getter, Attribute column, @Nullable Object cell) {
    if (cell == null) {
      return Values.Special.NULL;
    }
    Object value =
        switch (column.type().kind()) {
          case INTEGER ->
              cell instanceof Long
                  ? cell
                  : cell instanceof Integer || cell instanceof Short || cell instanceof Byte
                      ? (Object) ((Number) cell).longValue()
                      : placed(cell, BigDecimal.class, column);
          case NUMERIC -> cell instanceof BigDecimal && Numbers.isPlain(cell) ? cell : null;
          case FLOAT4 -> cell instanceof Float number ? (Object) (number + 0.0) : null;
          case FLOAT8 -> cell instanceof Double number ? (Object) (number + 0.0) : null;
          case BOOLEAN -> placed(cell, Boolean.class, column);
          case TEXT, PADDED_TEXT, ENUM ->
              cell instanceof String text ? Values.parse(column.type(), text) : null;
          case UUID ->
              cell instanceof UUID || cell instanceof String
                  ? Values.parse(column.type(), cell.toString())
                  : null;
          case TIME -> placed(cell, LocalTime.class, column);
          case DATE ->
              cell instanceof java.util.Date date
                  ? legacy(getter, column, date)
                  : placed(cell, LocalDate.class, column);
          case TIMESTAMP ->
              cell instanceof Timestamp time
                  ? legacy(getter, column, time)
                  : placed(cell, LocalDateTime.class, column);
          case TIMESTAMPTZ ->
              cell instanceof Timestamp time
                  ? legacy(getter, column, time)
                  : placed(cell, OffsetDateTime.class, column);
          // Good for telling it from NULL, and from itself.
          case OTHER -> column.isText() && cell instanceof String ? cell : null;
        };
    return value != null ? value : Values.Special.UNKNOWN;
  }

  private static @Nullable Object placed(Object cell, Class<?> lossless, Attribute column) {
    return lossless.isInstance(cell)
        ? Constants.value(new Operand.Literal(cell), column, NO_ARGUMENTS)
        : null;
  }

  private static @Nullable Object legacy(Getter getter, Attribute column, java.util.Date cell) {
    ColumnType.Kind kind = column.type().kind();
    Instant instant =
        cell instanceof Timestamp time ? time.toInstant() : Instant.ofEpochMilli(cell.getTime());
    ZoneId zone =
        kind == ColumnType.Kind.TIMESTAMPTZ
            ? ZoneOffset.UTC
            : TimeZone.getTimeZone(getter.zone()).toZoneId();
    LocalDateTime local = LocalDateTime.ofInstant(instant, zone);
    if (local.getYear() < 1 || local.getYear() > LAST_YEAR || isNearGap(zone.getRules(), instant)) {
      return null;
    }
    long value =
        kind == ColumnType.Kind.DATE
            ? local.toLocalDate().toEpochDay()
            : TimeUnit.SECONDS.toMicros(local.toEpochSecond(ZoneOffset.UTC))
                + local.getLong(ChronoField.MICRO_OF_SECOND);
    return ((Object) cell).equals(DriverCells.ofValue(getter, column, value)) ? value : null;
  }

  /** The driver moves a time that the zone skips onto one beside the gap. */
  private static boolean isNearGap(ZoneRules rules, Instant instant) {
    return Stream.of(rules.previousTransition(instant.plusNanos(1)), rules.nextTransition(instant))
        .anyMatch(
            change ->
                change != null
                    && change.isGap()
                    && Duration.between(change.getInstant(), instant)
                            .abs()
                            .compareTo(change.getDuration())
                        <= 0);
  }
}
