package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.rows.Sizes;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.BaseStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Walks a value to estimate its size, and to find what must not be kept. */
final class Weigher {
  private static final int OBJECT = 24;

  private static final Pattern SMALL_OR_WEIGHED =
      Pattern.compile(
          "java\\.(time\\..*|math\\..*|nio\\.\\w*Buffer\\w*|lang\\.(Object|Boolean|Character|reflect\\.Method)|sql\\.(Date|Time|Timestamp)"
              + "|net\\.(URL|Inet\\dAddress)|util\\.(UUID|Locale|Currency|Date|GregorianCalendar|BitSet|Optional\\w+|\\w+SummaryStatistics|regex\\.Pattern))"
              + "|sun\\.(nio\\.cs|util\\.calendar)\\..*");

  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          List<Field> fields = new ArrayList<>();
          for (Class<?> own = type; own != null && !isOfTheJdk(own); own = own.getSuperclass()) {
            Stream.of(own.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .forEach(fields::add);
          }
          return List.copyOf(fields);
        }
      };

  private final java.util.function.Predicate<Object> managed;
  private final long maxBytes;
  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Deque<Object> open = new ArrayDeque<>();
  private long bytes;

  private Weigher(java.util.function.Predicate<Object> managed, long maxBytes) {
    this.managed = managed;
    this.maxBytes = maxBytes;
  }

  /** Throws {@link Uncacheable} if it is too large, or holds what callers cannot share. */
  static long weigh(
      @Nullable Object value, java.util.function.Predicate<Object> managed, long maxBytes) {
    Weigher weigher = new Weigher(managed, maxBytes);
    weigher.meet(value);
    while (!weigher.open.isEmpty()) {
      weigher.look(weigher.open.pop());
    }
    return weigher.bytes;
  }

  private void meet(@Nullable Object object) {
    bytes += 8;
    if (object instanceof String || object instanceof Number) {
      bytes += Sizes.of(object);
    } else if (object != null && object.getClass().isArray() && !(object instanceof Object[])) {
      open.push(object);
      bytes += Sizes.of(object);
    } else if (object != null
        && !(object instanceof Enum)
        && !(object instanceof Class)
        && seen.add(object)) {
      bytes += OBJECT;
      open.push(object);
    }
    if (bytes > maxBytes) {
      throw new Uncacheable("it is larger than " + Settings.PREFIX + "max_result_size");
    }
  }

  private void look(Object object) {
    if (managed.test(object)) {
      throw new Uncacheable(
          "it holds an entity, a mutable part of one, a lazy collection or a session ("
              + object.getClass().getSimpleName()
              + "); return records, or copies such as List.copyOf makes");
    } else if (object instanceof BaseStream
        || object instanceof Iterator
        || object instanceof Future
        || object instanceof InputStream) {
      throw new Uncacheable("it holds a stream, an iterator or a future; return what that yields");
    } else if (Proxy.isProxyClass(object.getClass())) {
      throw new Uncacheable(
          "it holds a proxy, such as an interface projection; return records or other plain"
              + " values");
    }
    if (object instanceof java.nio.Buffer buffer) {
      bytes += (object instanceof ByteBuffer ? 1L : 8L) * buffer.capacity();
      meet(null);
    } else if (object instanceof BitSet bits) {
      meet(bits.toLongArray());
    }
    contentOf(object).forEach(this::meet);
    for (Field field : FIELDS.get(object.getClass())) {
      try {
        field.setAccessible(true);
        meet(field.getType().isPrimitive() ? null : field.get(object));
      } catch (IllegalAccessException | InaccessibleObjectException e) {
        throw new Uncacheable(
            "it holds a " + object.getClass().getSimpleName() + ", whose module does not open it");
      }
    }
  }

  /** The JDK's own fields cannot be read. */
  private static Iterable<?> contentOf(Object object) {
    if (object instanceof Object[] elements) {
      return Arrays.asList(elements);
    } else if (object instanceof Collection<?> elements) {
      return elements;
    } else if (object instanceof Map<?, ?> map) {
      return Stream.concat(map.keySet().stream(), map.values().stream()).toList();
    } else if (object instanceof Map.Entry<?, ?> pair) {
      return Arrays.<@Nullable Object>asList(pair.getKey(), pair.getValue());
    } else if (object instanceof Optional<?> optional) {
      return optional.stream().toList();
    } else if (object instanceof AtomicReference<?> reference) {
      return Collections.singleton(reference.get());
    }
    if (object.getClass().isArray()) {
      return List.of();
    } else if (object instanceof CharSequence || object instanceof URI) {
      return isOfTheJdk(object.getClass()) ? List.of(object.toString()) : List.of();
    } else if (isOfTheJdk(object.getClass())
        && !SMALL_OR_WEIGHED.matcher(object.getClass().getName()).matches()) {
      throw new Uncacheable(
          "it holds a " + object.getClass().getSimpleName() + ", whose size cannot be told");
    }
    return List.of();
  }

  private static boolean isOfTheJdk(Class<?> type) {
    return type.getClassLoader() == null
        || type.getClassLoader().equals(ClassLoader.getPlatformClassLoader());
  }
}
