package dev.transparentcache.internal.ehcache;

import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.Ticket;
import dev.transparentcache.internal.store.ValueTier;
import java.time.Duration;
import java.util.EnumSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import javax.cache.Cache;
import org.ehcache.event.CacheEventListener;
import org.ehcache.event.EventFiring;
import org.ehcache.event.EventOrdering;
import org.ehcache.event.EventType;
import org.jspecify.annotations.Nullable;

/** One region's rows in an Ehcache cache. */
public final class EhcacheTier implements ValueTier {
  private final Cache<Object, Object> cache;
  private final org.ehcache.Cache<Object, Object> ehcache;
  private final boolean keepsReferences;
  private final long safeSize;
  private volatile @Nullable CacheEventListener<Object, Object> listener;

  @SuppressWarnings("unchecked") // it is the same cache
  public EhcacheTier(Cache<Object, Object> cache, boolean keepsReferences, long safeSize) {
    this.cache = cache;
    // JCache itself has no event for evictions, and its get is slower.
    this.ehcache = cache.unwrap(org.ehcache.Cache.class);
    this.keepsReferences = keepsReferences;
    this.safeSize = safeSize;
  }

  @Override
  public @Nullable ResultRows get(Ticket ticket) {
    return (ResultRows) ehcache.get(ticket);
  }

  @Override
  public boolean contains(Ticket ticket) {
    return cache.containsKey(ticket);
  }

  @Override
  public void put(Ticket ticket, ResultRows rows) {
    cache.put(ticket, rows);
  }

  @Override
  public void remove(Ticket ticket) {
    try {
      cache.remove(ticket);
    } catch (RuntimeException e) {
      // Nothing leads to the value any more.
      if (!cache.isClosed()) {
        Logging.fault("removing a value from Ehcache", e);
      }
    }
  }

  @Override
  public boolean keepsReferences() {
    return keepsReferences;
  }

  @Override
  public long safeSize() {
    return safeSize;
  }

  @Override
  public long maxAgeNanos() {
    try {
      Duration age =
          ehcache
              .getRuntimeConfiguration()
              .getExpiryPolicy()
              .getExpiryForCreation("", new ResultRows(new Object[0], 0));
      return TimeUnit.NANOSECONDS.convert(age);
    } catch (RuntimeException dependsOnTheEntry) {
      return 0;
    }
  }

  @Override
  public void listen(Consumer<Ticket> onDropped) {
    CacheEventListener<Object, Object> added =
        event -> {
          if (event.getKey() instanceof Ticket ticket) {
            onDropped.accept(ticket);
          }
        };
    ehcache
        .getRuntimeConfiguration()
        .registerCacheEventListener(
            added,
            EventOrdering.UNORDERED,
            EventFiring.ASYNCHRONOUS,
            EnumSet.of(EventType.EVICTED, EventType.EXPIRED));
    listener = added;
  }

  @Override
  public void close() {
    if (listener != null && !cache.isClosed()) {
      ehcache.getRuntimeConfiguration().deregisterCacheEventListener(listener);
    }
  }
}
