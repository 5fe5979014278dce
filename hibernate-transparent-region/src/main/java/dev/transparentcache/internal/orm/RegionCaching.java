package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Engine;
import java.util.Objects;
import org.hibernate.cache.internal.EnabledCaching;
import org.hibernate.cache.spi.QueryResultsCache;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/** Hibernate's cache of one session factory, with this library's results caches in it. */
public final class RegionCaching extends EnabledCaching {
  private static final long serialVersionUID = 1;

  private final transient Engine engine;
  private final transient NoTimestamps timestamps;
  private final transient Domain domain;
  private final boolean cachesQueries;

  public RegionCaching(SessionFactoryImplementor factory) {
    super(factory);
    this.engine = ((CacheProvider) getRegionFactory()).engine();
    this.timestamps = new NoTimestamps(getRegionFactory());
    this.domain = new Domain(engine);
    this.cachesQueries = factory.getSessionFactoryOptions().isQueryCacheEnabled();
  }

  /** Call it once the mapping is complete. */
  public void watchMapping(MappingFacts facts) {
    getCacheRegionNames().stream()
        .map(this::getRegion)
        .filter(DomainRegion.class::isInstance)
        .forEach(
            region ->
                ((DomainRegion) region)
                    .accesses()
                    .forEach(access -> domain.add(access, getSessionFactory(), facts)));
  }

  @Override
  public TimestampsCache getTimestampsCache() {
    return timestamps;
  }

  @Override
  public @Nullable QueryResultsCache getDefaultQueryResultsCache() {
    return own(super.getDefaultQueryResultsCache());
  }

  @Override
  public @Nullable QueryResultsCache getQueryResultsCache(@Nullable String regionName) {
    return own(super.getQueryResultsCache(regionName));
  }

  @Override
  public @Nullable QueryResultsCache getQueryResultsCacheStrictly(String regionName) {
    return own(super.getQueryResultsCacheStrictly(regionName));
  }

  Engine engine() {
    return engine;
  }

  Domain domain() {
    return domain;
  }

  boolean cachesQueries() {
    return cachesQueries;
  }

  boolean hasDomainRegions() {
    return !domain.isEmpty();
  }

  QueryRegion queryRegion(@Nullable String name) {
    return (QueryRegion) Objects.requireNonNull(getQueryResultsCache(name));
  }

  private static @Nullable QueryResultsCache own(@Nullable QueryResultsCache hibernates) {
    return hibernates == null ? null : (QueryRegion) hibernates.getRegion();
  }
}
