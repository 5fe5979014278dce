package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.ehcache.EhcacheTier;
import dev.transparentcache.internal.store.ValueTier;
import java.net.URI;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.ehcache.config.ResourceType;
import org.ehcache.config.SizedResourcePool;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.jcache.ConfigSettings;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/**
 * hibernate-jcache's way of finding caches and its settings, with two changes: a cache that nobody
 * configured is bounded, and a cache manager that others use is left open.
 */
final class EhcacheRegions extends JCacheRegionFactory {
  private static final long serialVersionUID = 1;

  private static final int PUTS_UNDER_WAY = 5000;

  /** How many factories use each manager that is theirs to close. Guarded by itself. */
  private static final IdentityHashMap<CacheManager, Integer> USERS = new IdentityHashMap<>();

  private final int maxEntries;
  private final transient Set<Cache<?, ?>> ownCaches = ConcurrentHashMap.newKeySet();
  private boolean failOnMissing;

  EhcacheRegions(int maxEntries) {
    this.maxEntries = maxEntries;
  }

  /** Starts, and throws at once what the superclass would keep for later. */
  void open(SessionFactoryOptions options, Map<String, Object> settings) {
    start(options, settings);
    try {
      verifyStarted();
    } catch (IllegalStateException e) {
      throw new CacheException(
          "Transparent Cache could not open Ehcache: " + e.getCause(), e.getCause());
    }
  }

  ValueTier tier(String regionName, SessionFactoryImplementor factory) {
    Cache<Object, Object> cache;
    synchronized (USERS) {
      cache =
          getOrCreateCache(
              defaultRegionName(
                  regionName,
                  factory,
                  DEFAULT_QUERY_RESULTS_REGION_UNQUALIFIED_NAME,
                  LEGACY_QUERY_RESULTS_REGION_UNQUALIFIED_NAMES),
              factory);
    }
    boolean own = ownCaches.contains(cache);
    return new EhcacheTier(cache, own, own ? Math.max(0, maxEntries - PUTS_UNDER_WAY) : 0);
  }

  @Override
  protected CachingProvider getCachingProvider(Map<String, Object> settings) {
    Object named = settings.get(ConfigSettings.PROVIDER);
    return requireEhcache(
        Caching.getCachingProvider(
            named == null ? EhcacheCachingProvider.class.getName() : named.toString().strip()));
  }

  @Override
  protected CacheManager resolveCacheManager(
      SessionFactoryOptions options, Map<String, Object> settings) {
    failOnMissing =
        String.valueOf(settings.get(ConfigSettings.MISSING_CACHE_STRATEGY))
            .equalsIgnoreCase("fail");
    synchronized (USERS) {
      CacheManager manager = super.resolveCacheManager(options, settings);
      EhcacheCachingProvider provider = requireEhcache(manager.getCachingProvider());
      if (settings.get(ConfigSettings.CACHE_MANAGER) instanceof CacheManager) {
        return manager;
      }
      if (manager.getURI().equals(provider.getDefaultURI())) {
        if (manager.getCacheNames().iterator().hasNext()) {
          // The application has set up caches in the JVM's default manager.
          return manager;
        }
        manager =
            provider.getCacheManager(
                URI.create("urn:transparent-cache:" + UUID.randomUUID()),
                ConfigurationBuilder.newConfigurationBuilder().build());
      }
      USERS.merge(manager, 1, Integer::sum);
      return manager;
    }
  }

  @Override
  protected Cache<Object, Object> createCache(String name) {
    if (failOnMissing) {
      return super.createCache(name);
    }
    CacheManager manager = getCacheManager();
    // A JCache configuration picks up the templates of an ehcache.xml.
    Cache<Object, Object> templated =
        manager.createCache(name, new MutableConfiguration<>().setStoreByValue(false));
    org.ehcache.Cache<?, ?> ehcache = templated.unwrap(org.ehcache.Cache.class);
    SizedResourcePool heap =
        ehcache
            .getRuntimeConfiguration()
            .getResourcePools()
            .getPoolForResource(ResourceType.Core.HEAP);
    if (heap == null || heap.getSize() != Long.MAX_VALUE) {
      return templated;
    }
    manager.destroyCache(name);
    Cache<Object, Object> bounded =
        manager.createCache(
            name,
            Eh107Configuration.fromEhcacheCacheConfiguration(
                CacheConfigurationBuilder.newCacheConfigurationBuilder(
                    Object.class, Object.class, ResourcePoolsBuilder.heap(maxEntries))));
    ownCaches.add(bounded);
    return bounded;
  }

  @Override
  protected void releaseFromUse() {
    synchronized (USERS) {
      CacheManager manager = getCacheManager();
      if (USERS.getOrDefault(manager, 0) == 1) {
        USERS.remove(manager);
        manager.close();
      } else {
        USERS.computeIfPresent(manager, (shared, users) -> users - 1);
      }
    }
  }

  private static EhcacheCachingProvider requireEhcache(CachingProvider provider) {
    if (provider instanceof EhcacheCachingProvider ehcache) {
      return ehcache;
    }
    throw new CacheException(
        provider.getClass().getName()
            + " does not report its evictions; remove "
            + ConfigSettings.PROVIDER
            + " and "
            + ConfigSettings.CACHE_MANAGER
            + ", or point them to Ehcache");
  }
}
