package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.signature.Uncacheable;
import java.io.Serializable;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Date;
import java.util.HashMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGobject;

/** Takes the driver's values into the cache and out again, so that nothing mutable is shared. */
@SuppressWarnings("JavaUtilDate") // the driver returns these
final class Cells {
  private Cells() {}

  /** An application's own kind of PGobject, whose clone may share its parts. */
  record DriverObject(Class<? extends PGobject> kind, String type, @Nullable String text)
      implements Serializable {
    PGobject create() {
      try {
        PGobject object = kind.getConstructor().newInstance();
        object.setType(type);
        object.setValue(text);
        return object;
      } catch (ReflectiveOperationException | SQLException e) {
        throw cannotCopy(kind);
      }
    }
  }

  /** A form of the value that nobody else holds. Throws {@link Uncacheable} if there is none. */
  static Object keep(Object value) {
    if (value instanceof PGobject object
        && !value.getClass().getName().startsWith("org.postgresql.")) {
      DriverObject kept = new DriverObject(object.getClass(), object.getType(), object.getValue());
      if (!kept.create().equals(value)) {
        throw cannotCopy(value.getClass());
      }
      return kept;
    }
    return copy(value);
  }

  static Object copy(Object value) {
    if (isImmutable(value)) {
      return value;
    } else if (value instanceof Date date) {
      return date.clone();
    } else if (value instanceof Calendar calendar) {
      return calendar.clone();
    } else if (value instanceof DriverObject object) {
      return object.create();
    } else if (value instanceof PGobject object
        && value.getClass().getName().startsWith("org.postgresql.")) {
      try {
        return object.clone();
      } catch (CloneNotSupportedException e) {
        throw cannotCopy(value.getClass());
      }
    } else if (value.getClass() == HashMap.class) {
      // An hstore, which holds only strings.
      return ((HashMap<?, ?>) value).clone();
    } else if (!value.getClass().isArray()) {
      throw cannotCopy(value.getClass());
    }
    int length = Array.getLength(value);
    Object copy = Array.newInstance(value.getClass().getComponentType(), length);
    System.arraycopy(value, 0, copy, 0, length);
    if (copy instanceof Object[] elements) {
      Arrays.setAll(elements, i -> elements[i] == null ? null : copy(elements[i]));
    }
    return copy;
  }

  private static boolean isImmutable(Object value) {
    return value instanceof String
        || value instanceof Long
        || value instanceof Integer
        || value instanceof UUID
        || value instanceof BigDecimal
        || value instanceof Boolean
        || value instanceof LocalDate
        || value instanceof LocalDateTime
        || value instanceof OffsetDateTime
        || value instanceof LocalTime
        || value instanceof OffsetTime
        || value instanceof Double
        || value instanceof Float
        || value instanceof Short
        || value instanceof Byte
        || value instanceof BigInteger
        || value instanceof InetAddress
        || (!value.getClass().isArray() && value.getClass().getPackageName().equals("java.time"));
  }

  private static Uncacheable cannotCopy(Class<?> type) {
    return new Uncacheable("it returns a " + type.getSimpleName() + ", which cannot be copied");
  }
}
