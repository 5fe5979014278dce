package dev.transparentcache.internal.orm;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.CompositeType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** What changes when the application changes an entity that these sessions hold. */
final class HeldParts {
  private static final Pattern VIEW =
      Pattern.compile(
          "java\\.util\\.(Collections\\$(Unmodifiable|Synchronized|Checked)|.*\\$\\w*SubList).*");

  private final Set<Object> mutable = Collections.newSetFromMap(new IdentityHashMap<>());

  private final List<PersistentCollection<?>> collections = new ArrayList<>();

  HeldParts(List<SharedSessionContractImplementor> sessions) {
    for (SharedSessionContractImplementor session : sessions) {
      PersistenceContext loaded = session.getPersistenceContextInternal();
      for (Map.Entry<Object, EntityEntry> held : loaded.reentrantSafeEntityEntries()) {
        EntityPersister persister = held.getValue().getPersister();
        addAll(persister.getPropertyTypes(), persister.getValues(held.getKey()), session);
      }
      loaded.forEachCollectionEntry((collection, entry) -> add(collection), false);
    }
  }

  boolean contain(Object object) {
    return mutable.contains(object)
        || (VIEW.matcher(object.getClass().getName()).matches() && isViewOfOne(object));
  }

  /**
   * A view cannot be unwrapped, so the same elements must do. Asking for them loads the collection
   * behind it.
   */
  private boolean isViewOfOne(Object view) {
    Set<Object> shown = Collections.newSetFromMap(new IdentityHashMap<>());
    shown.addAll(elementsOf(view));
    return Stream.concat(
            collections.stream().filter(PersistentCollection::wasInitialized), mutable.stream())
        .filter(held -> held instanceof Collection || held instanceof Map)
        .map(HeldParts::elementsOf)
        .anyMatch(
            elements ->
                shown.isEmpty() ? elements.isEmpty() : elements.stream().anyMatch(shown::contains));
  }

  private void add(PersistentCollection<?> collection) {
    collections.add(collection);
    if (collection.wasInitialized()) {
      elementsOf(collection).stream().filter(HeldParts::mayChange).forEach(mutable::add);
    }
  }

  private void addAll(Type[] types, Object[] values, SharedSessionContractImplementor session) {
    for (int i = 0; i < types.length; i++) {
      Object value = values[i];
      if (types[i].isMutable()
          && mayChange(value)
          && types[i].getReturnedClass().isInstance(value)) {
        mutable.add(value);
        if (types[i] instanceof CompositeType composite) {
          addAll(composite.getSubtypes(), composite.getPropertyValues(value, session), session);
        }
      }
    }
  }

  private static boolean mayChange(@Nullable Object value) {
    return value != null
        && !(value instanceof Record
            || value instanceof Enum
            || value instanceof String
            || value instanceof Number
            || value instanceof Boolean
            || value instanceof UUID)
        && !value.getClass().getPackageName().equals("java.time");
  }

  /** Those of a map are its keys and its values. */
  private static Collection<?> elementsOf(Object collection) {
    return collection instanceof Map<?, ?> map
        ? Stream.concat(map.keySet().stream(), map.values().stream()).toList()
        : collection instanceof Collection<?> elements ? elements : List.of();
  }
}
