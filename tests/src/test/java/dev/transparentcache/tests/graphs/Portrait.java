package dev.transparentcache.tests.graphs;

import jakarta.persistence.Entity;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;

/**
 * An object graph as text, without loading any of it: the values, which objects are the same, what
 * is initialised, and how the session holds each entity.
 */
final class Portrait {
  private final Session session;
  private final IdentityHashMap<Object, Integer> seen = new IdentityHashMap<>();

  Portrait(Session session) {
    this.session = session;
  }

  String of(Object value) {
    if (value instanceof HibernateProxy proxy) {
      LazyInitializer lazy = proxy.getHibernateLazyInitializer();
      return "proxy "
          + (lazy.isUninitialized()
              ? of(lazy.getInternalIdentifier())
              : of(lazy.getImplementation()));
    } else if (value == null) {
      return "null";
    } else if (value instanceof Collection<?> || value instanceof Map<?, ?>) {
      return Hibernate.isInitialized(value) ? elements(value) : "lazy";
    } else if (value.getClass().isArray()) {
      return value.getClass().getSimpleName()
          + IntStream.range(0, Array.getLength(value))
              .mapToObj(i -> of(Array.get(value, i)))
              .toList();
    } else if (!isOurs(value.getClass()) || value instanceof Enum) {
      return value instanceof String || value instanceof Integer
          ? value.toString()
          : value + ":" + value.getClass().getSimpleName();
    }
    Integer number = seen.putIfAbsent(value, seen.size());
    return number != null
        ? "@" + number
        : value.getClass().getSimpleName() + state(value) + fields(value);
  }

  private String elements(Object container) {
    if (container instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .sorted(Comparator.comparing(entry -> String.valueOf(entry.getKey())))
          .map(entry -> of(entry.getKey()) + "=" + of(entry.getValue()))
          .toList()
          .toString();
    }
    return inOrder((Collection<?>) container).stream().map(this::of).toList().toString();
  }

  /** A hash set's order follows identities, which differ between runs. */
  List<?> inOrder(Collection<?> elements) {
    return elements instanceof Set && !(elements instanceof SortedSet)
        ? elements.stream()
            .sorted(
                Comparator.comparing(
                    element ->
                        String.valueOf(
                            element instanceof Zoo.Thing thing
                                ? session.getFactory().getPersistenceUnitUtil().getIdentifier(thing)
                                : element)))
            .toList()
        : new ArrayList<>(elements);
  }

  private String state(Object value) {
    if (!value.getClass().isAnnotationPresent(Entity.class)) {
      return "";
    }
    return !session.contains(value)
        ? " detached"
        : (session.isReadOnly(value) ? " read-only " : " ")
            + session.getCurrentLockMode(value)
            + (Hibernate.isInitialized(value) ? "" : " lazy");
  }

  private String fields(Object value) {
    StringJoiner text = new StringJoiner(", ", "{", "}");
    for (Class<?> type = value.getClass(); isOurs(type); type = type.getSuperclass()) {
      for (Field field :
          Arrays.stream(type.getDeclaredFields())
              .sorted(Comparator.comparing(Field::getName))
              .toList()) {
        if (!Modifier.isStatic(field.getModifiers()) && !field.getName().startsWith("$")) {
          field.setAccessible(true);
          try {
            text.add(
                field.getName()
                    + "="
                    + (Hibernate.isPropertyInitialized(value, field.getName()) ? "" : "lazy ")
                    + of(field.get(value)));
          } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
          }
        }
      }
    }
    return text.toString();
  }

  private static boolean isOurs(Class<?> type) {
    return type.getPackageName().equals(Portrait.class.getPackageName());
  }
}
