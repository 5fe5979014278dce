package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.EntryRead;
import dev.transparentcache.internal.computed.Recording;
import dev.transparentcache.internal.computed.Scope;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.spi.Status;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Where the entities that one session holds have come from, for the values that may be computed
 * from them.
 */
final class Holdings {
  private static final int MAX_READS = 256;

  private final SharedSessionContractImplementor session;
  private final Set<EntryRead> reads = new HashSet<>();

  /** How many entities the noted selects account for. */
  private int accounted;

  /** Why they cannot all be traced to entries, or null. */
  private @Nullable String untraced;

  Holdings(SharedSessionContractImplementor session) {
    this.session = session;
  }

  /** Call it before an outermost select. */
  void selectBegins() {
    int held = entities();
    if (held == 0) {
      reads.clear();
      untraced = null;
    } else if (held > accounted) {
      untrace("that no cached select gave it");
    }
  }

  /** The reads are null if the select ran uncached. */
  void selectEnded(@Nullable List<EntryRead> more) {
    accounted = entities();
    if (more == null) {
      untrace("and has run a select uncached");
    } else if (untraced == null && reads.addAll(more) && reads.size() > MAX_READS) {
      untrace("from more than " + MAX_READS + " selects");
    }
  }

  /** After a write or a rollback, an entity's state need not be what was read. */
  void noteWrite() {
    untrace("and has written or rolled back");
  }

  void addTo(Recording recording, long cache, Scope scope) {
    selectBegins();
    if (untraced != null) {
      recording.refuse("its session already held entities " + untraced);
    } else if (!reads.isEmpty()) {
      recording.add(cache, scope, reads);
    }
  }

  /**
   * Whether an entity differs from what was read. Hibernate's own check would cascade, call the
   * entities' listeners, and skip what it would not write.
   */
  boolean hasChanges() {
    if (entities() == 0) {
      return false;
    }
    PersistenceContext loaded = session.getPersistenceContextInternal();
    for (Map.Entry<Object, EntityEntry> held : loaded.reentrantSafeEntityEntries()) {
      if (isChanged(held.getKey(), held.getValue())) {
        return true;
      }
    }
    boolean[] dirty = {false};
    loaded.forEachCollectionEntry(
        (collection, entry) ->
            dirty[0] |=
                collection.isDirty()
                    || (collection.wasInitialized()
                        && collection.getStoredSnapshot() != null
                        && entry.getLoadedPersister() != null
                        && !collection.equalsSnapshot(entry.getLoadedPersister())),
        false);
    return dirty[0];
  }

  @SuppressWarnings("ReferenceEquality") // the same object needs no closer look
  private boolean isChanged(Object entity, EntityEntry entry) {
    if (entry.getStatus() == Status.READ_ONLY) {
      return false;
    }
    if (entry.getStatus() != Status.MANAGED || !entry.isExistsInDatabase()) {
      return true;
    }
    Object[] loaded = entry.getLoadedState();
    Type[] types = entry.getPersister().getPropertyTypes();
    Object[] now = loaded == null ? new Object[0] : entry.getPersister().getValues(entity);
    for (int i = 0; loaded != null && i < now.length; i++) {
      if (now[i] != loaded[i]
          && (types[i].isCollectionType()
              || loaded[i] == LazyPropertyInitializer.UNFETCHED_PROPERTY
              || now[i] == LazyPropertyInitializer.UNFETCHED_PROPERTY
              || types[i].isDirty(loaded[i], now[i], session))) {
        return true;
      }
    }
    return false;
  }

  private void untrace(String why) {
    untraced = untraced == null ? why : untraced;
    reads.clear();
  }

  private int entities() {
    PersistenceContext loaded = session.getPersistenceContextInternal();
    return loaded == null ? 0 : loaded.getNumberOfManagedEntities();
  }
}
