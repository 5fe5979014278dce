package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.signature.BoundValue;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.hibernate.cache.spi.entry.CacheEntry;
import org.hibernate.cache.spi.entry.CollectionCacheEntry;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGobject;

/** Rough sizes in bytes, for the bounds on one result and on all. */
final class Sizes {
  /** What the index, the store and Ehcache spend on an entry. */
  static final int ENTRY = 400;

  private static final int OBJECT = 24;

  private Sizes() {}

  static long of(@Nullable Object value) {
    if (value == null) {
      return 4;
    } else if (value instanceof String text) {
      return 2L * OBJECT + text.length();
    } else if (value instanceof byte[] bytes) {
      return OBJECT + (long) bytes.length;
    } else if (value instanceof Object[] elements) {
      return of(Arrays.asList(elements));
    } else if (value instanceof Collection<?> elements) {
      long size = OBJECT;
      for (Object element : elements) {
        size += of(element);
      }
      return size;
    } else if (value instanceof Number || value instanceof Boolean) {
      return OBJECT;
    }
    Object content = contentOf(value);
    return 2L * OBJECT
        + (content != null
            ? of(content)
            : value.getClass().isArray() ? 8L * java.lang.reflect.Array.getLength(value) : 0);
  }

  private static @Nullable Object contentOf(Object value) {
    if (value instanceof CacheEntry entity) {
      return entity.getDisassembledState();
    } else if (value instanceof CollectionCacheEntry collection) {
      return collection.getState();
    } else if (value instanceof Map<?, ?> map) {
      return map.values();
    } else if (value instanceof PGobject object) {
      return object.getValue();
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
