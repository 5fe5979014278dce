package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.store.EntryStore;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** A region of query results. Hibernate's own results cache finds it empty and can put nothing. */
final class QueryRegion extends StoreRegion implements QueryResultsRegion {
  QueryRegion(String name, RegionFactory factory, EntryStore store) {
    super(name, factory, store);
  }

  @Override
  public @Nullable Object getFromCache(Object key, SharedSessionContractImplementor session) {
    return null;
  }

  @Override
  public void putIntoCache(Object key, Object value, SharedSessionContractImplementor session) {}
}
