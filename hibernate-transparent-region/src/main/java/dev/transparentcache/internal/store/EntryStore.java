package dev.transparentcache.internal.store;

import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.internal.feed.Log;
import dev.transparentcache.internal.jdbc.Ticks;
import java.util.Collection;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import javax.cache.Cache;
import org.ehcache.event.CacheEventListener;
import org.ehcache.event.EventFiring;
import org.ehcache.event.EventOrdering;
import org.ehcache.event.EventType;
import org.jspecify.annotations.Nullable;

/** One region's entries by key, with their values in an Ehcache cache. */
public final class EntryStore {
  private static final int STRIPES = 256;

  private final long id = ThreadLocalRandom.current().nextLong();
  private final Map<Object, StoredEntry> entries = new ConcurrentHashMap<>();
  private final Cache<Object, Object> values;
  private final org.ehcache.Cache<Object, Object> ehcache;
  private final Stores all;
  private final LongAdder bytes = new LongAdder();

  /** When the application last evicted everything, and any key of each stripe, in {@link Ticks}. */
  private final AtomicLong clearedAt = new AtomicLong();

  private final AtomicLongArray evictedAt = new AtomicLongArray(STRIPES);

  private final CacheEventListener<Object, Object> listener = event -> dropped(event.getKey());

  /** Null where the cache is known to hand back the very tickets that it was given. */
  private final @Nullable Map<Ticket, StoredEntry> byTicket;

  /** The number of entries up to which Ehcache drops none. */
  private final long safeSize;

  private volatile boolean listening;

  @SuppressWarnings("unchecked") // it is the same cache
  EntryStore(Cache<Object, Object> values, boolean byReference, long safeSize, Stores all) {
    this.safeSize = safeSize;
    this.values = values;
    this.all = all;
    this.byTicket = byReference ? null : new ConcurrentHashMap<>();
    // JCache itself has no event for evictions, and its get is slower.
    this.ehcache = values.unwrap(org.ehcache.Cache.class);
  }

  public @Nullable StoredEntry find(Object key) {
    StoredEntry entry = entries.get(key);
    return entry != null && entry.isLive() ? entry : null;
  }

  /** Null if the entry has died. Call it after the lease is known to hold. */
  public @Nullable Object valueOf(StoredEntry entry) {
    Object value = entry.isLive() ? ehcache.get(entry.ticket()) : null;
    if (value == null) {
      entry.evict(Cause.CAPACITY);
    } else {
      entry.markUsed();
    }
    return value;
  }

  public boolean contains(Object key) {
    StoredEntry entry = find(key);
    return entry != null && entry.origin().isCurrent() && values.containsKey(entry.ticket());
  }

  /**
   * Makes an entry that is already in the index servable, or takes it out of the index again. An
   * eviction since its fill began cancels it.
   */
  public void publish(StoredEntry entry, Object value, long fillBegan) {
    boolean live = false;
    bytes.add(entry.bytes());
    all.charge(entry.bytes());
    try {
      if (!listening && entries.size() >= safeSize) {
        listen();
      }
      if (byTicket != null) {
        byTicket.put(entry.ticket(), entry);
      }
      values.put(entry.ticket(), value);
      StoredEntry replaced = entries.put(entry.key(), entry);
      if (replaced != null) {
        replaced.evict(Cause.EXPLICIT);
      }
      live =
          Math.max(clearedAt.get(), evictedAt.get(stripe(entry.key()))) < fillBegan
              && entry.goLive();
    } finally {
      if (!live) {
        entry.leaveIndex();
        remove(entry);
      }
    }
    if (live) {
      entry.origin().added();
      all.shrinkToFit();
    }
  }

  public void evict(Object key) {
    evictedAt.accumulateAndGet(stripe(key), Ticks.now(), Math::max);
    StoredEntry entry = entries.get(key);
    if (entry != null) {
      entry.evict(Cause.EXPLICIT);
    }
  }

  /** Evicts the entries whose keys pass the test. */
  public void clear(java.util.function.Predicate<Object> keys) {
    clearedAt.accumulateAndGet(Ticks.now(), Math::max);
    entries.values().stream()
        .filter(entry -> keys.test(entry.key()))
        .forEach(entry -> entry.evict(Cause.EXPLICIT));
  }

  public long size() {
    return entries.size();
  }

  public long estimatedBytes() {
    return bytes.sum();
  }

  public void close() {
    clear(key -> true);
    all.forget(this);
    if (listening && !values.isClosed()) {
      ehcache.getRuntimeConfiguration().deregisterCacheEventListener(listener);
    }
  }

  long id() {
    return id;
  }

  Collection<StoredEntry> entries() {
    return entries.values();
  }

  void remove(StoredEntry entry) {
    entries.remove(entry.key(), entry);
    bytes.add(-entry.bytes());
    all.charge(-entry.bytes());
    if (byTicket != null) {
      byTicket.remove(entry.ticket());
    }
    try {
      values.remove(entry.ticket());
    } catch (RuntimeException e) {
      // Nothing leads to the value any more.
      if (!values.isClosed()) {
        Log.fault("removing a value from Ehcache", e);
      }
    }
  }

  /** No sooner than needed: with any listener, Ehcache wakes a thread at each put and removal. */
  private synchronized void listen() {
    if (!listening) {
      ehcache
          .getRuntimeConfiguration()
          .registerCacheEventListener(
              listener,
              EventOrdering.UNORDERED,
              EventFiring.ASYNCHRONOUS,
              EnumSet.of(EventType.EVICTED, EventType.EXPIRED));
      listening = true;
    }
  }

  private static int stripe(Object key) {
    return Math.floorMod(key.hashCode(), STRIPES);
  }

  private void dropped(Object key) {
    StoredEntry entry =
        key instanceof Ticket ticket
            ? (byTicket == null ? ticket.entry() : byTicket.get(ticket))
            : null;
    if (entry != null) {
      entry.evict(Cause.CAPACITY);
    }
  }
}
