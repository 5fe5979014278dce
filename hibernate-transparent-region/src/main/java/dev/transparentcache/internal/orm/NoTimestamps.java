package dev.transparentcache.internal.orm;

import java.util.Collection;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Stands where Hibernate keeps its table timestamps, which play no part here. */
final class NoTimestamps implements TimestampsCache, TimestampsRegion {
  private final RegionFactory factory;

  NoTimestamps(RegionFactory factory) {
    this.factory = factory;
  }

  @Override
  public TimestampsRegion getRegion() {
    return this;
  }

  @Override
  public void preInvalidate(String[] spaces, SharedSessionContractImplementor session) {}

  @Override
  public void invalidate(String[] spaces, SharedSessionContractImplementor session) {}

  @Override
  public boolean isUpToDate(
      String[] spaces, Long timestamp, SharedSessionContractImplementor session) {
    return false;
  }

  @Override
  public boolean isUpToDate(
      Collection<String> spaces, Long timestamp, SharedSessionContractImplementor session) {
    return false;
  }

  @Override
  public @Nullable Object getFromCache(Object key, SharedSessionContractImplementor session) {
    return null;
  }

  @Override
  public void putIntoCache(Object key, Object value, SharedSessionContractImplementor session) {}

  @Override
  public String getName() {
    return RegionFactory.DEFAULT_UPDATE_TIMESTAMPS_REGION_UNQUALIFIED_NAME;
  }

  @Override
  public RegionFactory getRegionFactory() {
    return factory;
  }

  @Override
  public void clear() {}

  @Override
  public void destroy() {}
}
