package dev.transparentcache.internal.store;

import dev.transparentcache.hibernate.TransparentCache.Cause;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** All regions' stores, and their shared bound on memory. */
public final class Stores {
  private final List<EntryStore> stores = new CopyOnWriteArrayList<>();
  private final EhcacheRegions ehcache;
  private final long maxBytes;
  private final AtomicLong bytes = new AtomicLong();

  /** Guarded by this. */
  private Iterator<StoredEntry> hand = Collections.emptyIterator();

  public Stores(EhcacheRegions ehcache, long maxBytes) {
    this.ehcache = ehcache;
    this.maxBytes = maxBytes;
  }

  public EntryStore open(String regionName, SessionFactoryImplementor factory) {
    javax.cache.Cache<Object, Object> cache = ehcache.cache(regionName, factory);
    EntryStore store =
        new EntryStore(cache, ehcache.isByReference(cache), ehcache.safeSize(cache), this);
    stores.add(store);
    return store;
  }

  public void evictOutdated() {
    stores.forEach(
        store ->
            store.entries().stream()
                .filter(entry -> !entry.origin().isCurrent())
                .forEach(entry -> entry.evict(Cause.SCHEMA_CHANGED)));
  }

  public void clear() {
    stores.forEach(store -> store.clear(key -> true));
  }

  void forget(EntryStore store) {
    stores.remove(store);
  }

  void charge(int more) {
    bytes.addAndGet(more);
  }

  /** Ehcache bounds the number of entries; this bounds what large ones can add up to. */
  void shrinkToFit() {
    if (bytes.get() <= maxBytes) {
      return;
    }
    synchronized (this) {
      for (int restarts = 0; bytes.get() > maxBytes && restarts <= 2; ) {
        if (hand.hasNext()) {
          hand.next().evict(Cause.CAPACITY);
        } else {
          restarts++;
          hand =
              stores.stream()
                  .max(Comparator.comparingLong(EntryStore::estimatedBytes))
                  .map(store -> store.entries().iterator())
                  .orElse(Collections.emptyIterator());
        }
      }
    }
  }
}
