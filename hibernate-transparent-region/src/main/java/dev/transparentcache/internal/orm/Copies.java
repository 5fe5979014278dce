package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.signature.Uncacheable;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.SQLXML;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Date;
import java.util.Objects;
import java.util.UUID;
import org.hibernate.type.descriptor.java.MutabilityPlan;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGobject;

/**
 * Copies the values of a cached result, so that what a caller does to them stays with the caller.
 */
final class Copies {
  private Copies() {}

  /** Throws {@link Uncacheable} for a large object, whose column holds only its number. */
  static void requireInRow(JdbcType type) {
    if (type.isLob()) {
      throw new Uncacheable("it reads a large object, which can change without its row");
    }
  }

  /** Throws {@link Uncacheable} for a value that can be neither shared nor copied. */
  static boolean isMutable(
      @Nullable Object value, MutabilityPlan<Object> plan, Class<?> declaredType) {
    if (isImmutable(value)) {
      return false;
    } else if (value instanceof Blob
        || value instanceof Clob
        || value instanceof java.sql.Array
        || value instanceof SQLXML
        || value instanceof AutoCloseable) {
      throw new Uncacheable(
          "it returns a large object or another value that lives on its connection");
    } else if (isCloneable(value) || plan.isMutable()) {
      return true;
    } else if (declaredType == Object.class || value instanceof Object[]) {
      throw new Uncacheable(
          "it returns a "
              + Objects.requireNonNull(value).getClass().getSimpleName()
              + ", which cannot be copied");
    }
    return false;
  }

  static @Nullable Object of(@Nullable Object value, MutabilityPlan<Object> plan) {
    return isImmutable(value) ? value : isCloneable(value) ? cloneOf(value) : plan.deepCopy(value);
  }

  private static boolean isImmutable(@Nullable Object value) {
    return value == null
        || value instanceof String
        || value instanceof Long
        || value instanceof Integer
        || value instanceof BigDecimal
        || value instanceof Boolean
        || value instanceof Double
        || value instanceof Float
        || value instanceof Short
        || value instanceof Byte
        || value instanceof Character
        || value instanceof BigInteger
        || value instanceof UUID
        || value instanceof Enum
        || (value.getClass().getPackageName().equals("java.time") && !value.getClass().isArray());
  }

  private static boolean isCloneable(@Nullable Object value) {
    if (value instanceof Object[] elements) {
      return Arrays.stream(elements)
          .allMatch(element -> isImmutable(element) || isCloneable(element));
    }
    return value instanceof Date
        || value instanceof Calendar
        || value instanceof PGobject
        || (value != null && value.getClass().isArray());
  }

  @SuppressWarnings("JavaUtilDate") // applications map these
  private static @Nullable Object cloneOf(@Nullable Object value) {
    if (value == null || isImmutable(value)) {
      return value;
    } else if (value instanceof Date date) {
      return date.clone();
    } else if (value instanceof Calendar calendar) {
      return calendar.clone();
    } else if (value instanceof PGobject object) {
      try {
        return object.clone();
      } catch (CloneNotSupportedException e) {
        throw new IllegalStateException(e);
      }
    }
    int length = Array.getLength(value);
    Object copy = Array.newInstance(value.getClass().getComponentType(), length);
    System.arraycopy(value, 0, copy, 0, length);
    if (copy instanceof Object[] elements) {
      Arrays.setAll(elements, i -> cloneOf(elements[i]));
    }
    return copy;
  }
}
