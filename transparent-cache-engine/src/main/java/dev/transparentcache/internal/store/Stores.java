package dev.transparentcache.internal.store;

import dev.transparentcache.internal.report.EvictionCause;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** All regions' stores, and their shared bound on memory. */
public final class Stores {
  private final List<EntryStore> stores = new CopyOnWriteArrayList<>();

  private final long maxBytes;
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong clearedAt = new AtomicLong();

  /** Guarded by this. */
  private Iterator<StoredEntry> hand = Collections.emptyIterator();

  public Stores(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** As in {@link EntryStore#keepsToItself}. */
  public EntryStore open(ValueTier tier, boolean keepsToItself) {
    EntryStore store = new EntryStore(tier, this, keepsToItself);
    stores.add(store);
    return store;
  }

  public void evictOutdated() {
    stores.forEach(
        store ->
            store.entries().stream()
                .filter(entry -> !entry.origin().isCurrent())
                .forEach(entry -> entry.evict(EvictionCause.SCHEMA_CHANGED)));
  }

  public Stream<StoredEntry> entries() {
    return stores.stream().flatMap(store -> store.entries().stream());
  }

  /** When the application last evicted in bulk from any region, in {@code Ticks}, or 0. */
  public long clearedAt() {
    return clearedAt.get();
  }

  void noteClear(long moment) {
    clearedAt.accumulateAndGet(moment, Math::max);
  }

  public void clear() {
    stores.forEach(EntryStore::clear);
  }

  void forget(EntryStore store) {
    stores.remove(store);
  }

  void charge(long more) {
    bytes.addAndGet(more);
  }

  /**
   * Ehcache bounds the number of entries; this bounds what large ones can add up to. A hand goes
   * round the largest region, and spares the entries that were served since it last passed, and the
   * newest, which has had no chance.
   */
  void shrinkToFit(StoredEntry newest) {
    if (bytes.get() <= maxBytes) {
      return;
    }
    synchronized (this) {
      for (int restarts = 0; bytes.get() > maxBytes && restarts <= 3; ) {
        if (hand.hasNext()) {
          StoredEntry entry = hand.next();
          if (entry.equals(newest) ? restarts > 2 : (!entry.takeRecentUse() || restarts > 1)) {
            entry.evict(EvictionCause.CAPACITY);
          }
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
