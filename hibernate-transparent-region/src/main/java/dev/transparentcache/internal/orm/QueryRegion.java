package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.store.EntryStore;
import java.util.List;
import java.util.Set;
import org.hibernate.cache.spi.QueryKey;
import org.hibernate.cache.spi.QueryResultsCache;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * A query region, and its results cache. The select's frame has done the lookup by the time
 * Hibernate asks, so without a frame nothing is served or kept.
 */
final class QueryRegion extends StoreRegion implements QueryResultsRegion, QueryResultsCache {
  private final Flights flights = new Flights();

  QueryRegion(String name, RegionFactory factory, EntryStore store) {
    super(name, factory, store);
  }

  Flights flights() {
    return flights;
  }

  @Override
  public QueryResultsRegion getRegion() {
    return this;
  }

  @Override
  public @Nullable List<?> get(
      QueryKey key, Set<String> spaces, SharedSessionContractImplementor session) {
    Frame frame = SessionState.frameOf(session);
    session.getEventListenerManager().cacheGetStart();
    List<?> rows = frame == null ? null : frame.takeHit();
    session.getEventListenerManager().cacheGetEnd(rows != null);
    return rows;
  }

  @Override
  public @Nullable List<?> get(
      QueryKey key, String[] spaces, SharedSessionContractImplementor session) {
    return get(key, Set.of(), session);
  }

  @Override
  public boolean put(QueryKey key, List<?> rows, SharedSessionContractImplementor session) {
    Frame frame = SessionState.frameOf(session);
    if (frame == null || !frame.stageQuery(rows)) {
      return false;
    }
    session.getEventListenerManager().cachePutStart();
    session.getEventListenerManager().cachePutEnd();
    return true;
  }

  /** Only Hibernate's own results cache calls this, and it could not be kept fresh. */
  @Override
  public @Nullable Object getFromCache(Object key, SharedSessionContractImplementor session) {
    return null;
  }

  @Override
  public void putIntoCache(Object key, Object value, SharedSessionContractImplementor session) {}
}
