package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Uncacheable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.sql.Array;
import java.sql.PreparedStatement;
import java.sql.SQLType;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.TimeZone;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGobject;

/**
 * Records the setter calls on a prepared statement as the immutable values of {@link BoundValue}.
 */
@SuppressWarnings("JavaUtilDate") // JDBC binds these
public final class BindRecorder implements InvocationHandler {
  private final @Nullable Object[] values;

  /** The binder may have caught the refusal, and bound something else than it would. */
  private boolean refused;

  /** Parameters past this count are ignored. */
  public BindRecorder(int count) {
    values = new Object[count];
  }

  /** A statement that only records. */
  public PreparedStatement statement() {
    return Proxies.of(PreparedStatement.class, this);
  }

  /** Null unless every parameter was set to something that can be kept. */
  public Object @Nullable [] values() {
    for (Object value : values) {
      if (value == null || refused) {
        return null;
      }
    }
    @SuppressWarnings("NullAway") // checked above
    Object[] complete = values;
    return complete;
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) {
    if (!record(method, arguments)) {
      refused = true;
      throw new Uncacheable("a parameter's binder needs a real statement");
    }
    return null;
  }

  /** Returns whether the call sets a parameter. */
  boolean record(Method method, @Nullable Object @Nullable [] arguments) {
    String name = method.getName();
    if (arguments == null
        || arguments.length < 2
        || !(arguments[0] instanceof Integer index)
        || !name.startsWith("set")) {
      return false;
    }
    if (index >= 1 && index <= values.length) {
      Object value = arguments[1];
      Object detail = arguments.length > 2 ? arguments[2] : null;
      values[index - 1] =
          switch (name) {
            case "setNull" ->
                new BoundValue.Null(value instanceof Integer type ? type : Types.NULL);
            case "setObject" ->
                detail == null ? plain(value) : arguments.length == 3 ? typed(value, detail) : null;
            case "setDate" -> moment(Types.DATE, value, detail);
            case "setTime" -> moment(Types.TIME, value, detail);
            case "setTimestamp" -> moment(Types.TIMESTAMP, value, detail);
            default -> plain(value);
          };
    }
    return true;
  }

  private static @Nullable Object plain(@Nullable Object value) {
    if (value == null) {
      return new BoundValue.Null(Types.NULL);
    } else if (value instanceof Long
        || value instanceof String
        || value instanceof Integer
        || value instanceof Boolean
        || value instanceof UUID
        || value instanceof Short
        || value instanceof Byte
        || value instanceof Double
        || value instanceof Float
        || value instanceof BigDecimal
        || value instanceof LocalDate
        || value instanceof LocalTime
        || value instanceof LocalDateTime
        || value instanceof OffsetDateTime) {
      return value;
    } else if (value instanceof Date date) {
      return opaque(date.getClass(), date.getTime(), date.toString());
    } else if (value instanceof byte[] bytes) {
      return opaque(byte[].class, new String(bytes, StandardCharsets.ISO_8859_1));
    } else if (value instanceof PGobject object) {
      return object.getValue() == null
          ? opaque(object.getType())
          : new BoundValue.Typed(object.getType(), object.getValue());
    } else if (value instanceof Array array) {
      return RecordedArray.valueOf(array);
    } else if (value instanceof OffsetTime
        || value instanceof BigInteger
        || value instanceof Character) {
      return opaque(value);
    }
    return value.getClass().isArray() ? opaque(value.getClass(), elements("", value)) : null;
  }

  /**
   * The driver converts a value to the given type, so only pairs that need no conversion are plain.
   */
  private static @Nullable Object typed(@Nullable Object value, Object type) {
    int code = type instanceof SQLType named ? named.getVendorTypeNumber() : (Integer) type;
    if (value instanceof String text && code == Types.OTHER) {
      return new BoundValue.Untyped(text);
    }
    boolean natural =
        switch (code) {
          case Types.OTHER -> value instanceof UUID || value instanceof PGobject;
          case Types.VARCHAR -> value instanceof String;
          case Types.BIGINT -> value instanceof Long;
          case Types.INTEGER -> value instanceof Integer;
          case Types.DATE -> value instanceof LocalDate;
          case Types.TIME -> value instanceof LocalTime;
          case Types.TIMESTAMP -> value instanceof LocalDateTime;
          case Types.TIMESTAMP_WITH_TIMEZONE -> value instanceof OffsetDateTime;
          default -> false;
        };
    return natural ? plain(value) : opaque(code, plain(value));
  }

  private static Object moment(int sqlType, @Nullable Object value, @Nullable Object calendar) {
    if (!(value instanceof Date date)) {
      return new BoundValue.Null(sqlType);
    }
    TimeZone zone =
        calendar instanceof Calendar given ? given.getTimeZone() : TimeZone.getDefault();
    long millis = date.getTime();
    return new BoundValue.Moment(
        sqlType,
        millis,
        date instanceof Timestamp timestamp ? timestamp.getNanos() : 0,
        zone.getOffset(millis));
  }

  static @Nullable Object elements(String type, Object array) {
    List<Object> elements = new ArrayList<>();
    for (int i = 0; i < java.lang.reflect.Array.getLength(array); i++) {
      Object element = plain(java.lang.reflect.Array.get(array, i));
      if (element == null) {
        return null;
      }
      elements.add(element);
    }
    return new BoundValue.Elements(type, elements);
  }

  private static @Nullable Object opaque(@Nullable Object... parts) {
    List<Object> kept = Arrays.stream(parts).filter(Objects::nonNull).toList();
    return kept.size() == parts.length ? new BoundValue.Opaque(kept) : null;
  }
}
