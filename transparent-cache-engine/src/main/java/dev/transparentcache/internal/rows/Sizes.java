package dev.transparentcache.internal.rows;

import dev.transparentcache.internal.signature.BoundValue;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGobject;

/** Rough sizes in bytes, for the bounds on one result and on all. */
public final class Sizes {
  /** What the store and Ehcache spend on an entry. */
  public static final int ENTRY = 400;

  private static final int OBJECT = 24;

  private Sizes() {}

  public static long of(@Nullable Object value) {
    if (value == null) {
      return 0;
    } else if (value instanceof String text) {
      return 44 + (isLatin1(text) ? 1L : 2L) * text.length();
    } else if (value instanceof BigDecimal number) {
      return number.precision() <= 18 ? 40 : 100 + number.precision() / 2;
    } else if (value instanceof Integer) {
      return 16;
    } else if (value instanceof Number || value instanceof Boolean) {
      return OBJECT;
    } else if (value instanceof byte[] bytes) {
      return OBJECT + (long) bytes.length;
    } else if (value instanceof Object[] elements) {
      return of(Arrays.asList(elements));
    } else if (value instanceof Collection<?> elements) {
      long size = OBJECT;
      for (Object element : elements) {
        size += 4 + of(element);
      }
      return size;
    } else if (value.getClass().isArray()) {
      return OBJECT + 8L * java.lang.reflect.Array.getLength(value);
    }
    return 2L * OBJECT + of(contentOf(value));
  }

  private static boolean isLatin1(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xFF) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable Object contentOf(Object value) {
    if (value instanceof StoredArray array) {
      return List.of(array.elements(), array.text());
    } else if (value instanceof Map<?, ?> map) {
      return List.of(map.keySet(), map.values());
    } else if (value instanceof PGobject object) {
      return object.getValue();
    } else if (value instanceof Cells.DriverObject object) {
      return object.text();
    } else if (value instanceof BoundValue.Elements elements) {
      return elements.values();
    } else if (value instanceof BoundValue.Opaque opaque) {
      return opaque.parts();
    }
    return value instanceof BoundValue.Untyped untyped
        ? untyped.text()
        : value instanceof BoundValue.Typed typed ? typed.text() : null;
  }
}
