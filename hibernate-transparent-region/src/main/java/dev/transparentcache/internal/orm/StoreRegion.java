package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.store.EntryStore;
import org.hibernate.cache.spi.ExtendedStatisticsSupport;
import org.hibernate.cache.spi.Region;
import org.hibernate.cache.spi.RegionFactory;

/** A region with a store behind it. */
abstract class StoreRegion implements Region, ExtendedStatisticsSupport {
  private final String name;
  private final RegionFactory factory;
  private final EntryStore store;

  StoreRegion(String name, RegionFactory factory, EntryStore store) {
    this.name = name;
    this.factory = factory;
    this.store = store;
  }

  final EntryStore store() {
    return store;
  }

  @Override
  public final String getName() {
    return name;
  }

  @Override
  public final RegionFactory getRegionFactory() {
    return factory;
  }

  @Override
  public void clear() {
    store.clear();
  }

  @Override
  public void destroy() {
    store.close();
  }

  @Override
  public final long getElementCountInMemory() {
    return store.size();
  }

  @Override
  public final long getElementCountOnDisk() {
    return 0;
  }

  @Override
  public final long getSizeInMemory() {
    return store.estimatedBytes();
  }
}
