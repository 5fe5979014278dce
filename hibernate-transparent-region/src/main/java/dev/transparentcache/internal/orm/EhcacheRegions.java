package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.ehcache.EhcacheTier;
import dev.transparentcache.internal.store.ValueTier;
import java.net.URI;
import java.net.URL;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.support.RegionNameQualifier;

/**
 * Finds each region's cache by the settings of hibernate-jcache. That library is not used, because
 * its presence alone makes Hibernate turn the stock cache on. A cache that nobody configured is
 * bounded, and a cache manager that others use is left open.
 */
final class EhcacheRegions {
  private static final String PROVIDER = "hibernate.javax.cache.provider";
  private static final String CONFIG_URI = "hibernate.javax.cache.uri";
  private static final String CACHE_MANAGER = "hibernate.javax.cache.cache_manager";
  private static final String MISSING_CACHE = "hibernate.javax.cache.missing_cache_strategy";

  /** What configurations from before Hibernate 5.3 call the default query region. */
  private static final List<String> OLD_QUERY_REGIONS =
      List.of(
          "org.hibernate.cache.spi.QueryResultsRegion",
          "org.hibernate.cache.internal.StandardQueryCache");

  private static final int PUTS_UNDER_WAY = 5000;

  /** How many factories use each manager that is theirs to close. Guarded by itself. */
  private static final IdentityHashMap<CacheManager, Integer> USERS = new IdentityHashMap<>();

  private final int maxEntries;
  private final SessionFactoryOptions options;
  private final boolean failOnMissing;
  private final CacheManager manager;
  private final Set<Cache<?, ?>> ownCaches = ConcurrentHashMap.newKeySet();

  EhcacheRegions(int maxEntries, SessionFactoryOptions options, Map<String, Object> settings) {
    this.maxEntries = maxEntries;
    this.options = options;
    this.failOnMissing =
        String.valueOf(settings.get(MISSING_CACHE)).strip().equalsIgnoreCase("fail");
    try {
      synchronized (USERS) {
        this.manager =
            settings.get(CACHE_MANAGER) == null
                ? configured(settings)
                : given(settings.get(CACHE_MANAGER));
      }
    } catch (ReflectiveOperationException | java.net.URISyntaxException | RuntimeException e) {
      throw new CacheException("Transparent Cache could not open Ehcache: " + e, e);
    }
  }

  String qualify(String regionName) {
    return RegionNameQualifier.INSTANCE.qualify(regionName, options);
  }

  ValueTier tier(String regionName) {
    List<String> names = new ArrayList<>(List.of(regionName));
    if (regionName.equals(RegionFactory.DEFAULT_QUERY_RESULTS_REGION_UNQUALIFIED_NAME)) {
      names.addAll(OLD_QUERY_REGIONS);
    }
    Cache<Object, Object> cache;
    synchronized (USERS) {
      cache =
          names.stream()
              .map(name -> manager.<Object, Object>getCache(qualify(name)))
              .filter(Objects::nonNull)
              .findFirst()
              .orElseGet(() -> create(qualify(regionName)));
    }
    boolean own = ownCaches.contains(cache);
    return new EhcacheTier(cache, own, own ? Math.max(0, maxEntries - PUTS_UNDER_WAY) : 0);
  }

  void stop() {
    synchronized (USERS) {
      if (USERS.getOrDefault(manager, 0) == 1) {
        USERS.remove(manager);
        manager.close();
      } else {
        USERS.computeIfPresent(manager, (shared, users) -> users - 1);
      }
    }
  }

  /** An instance, or a class or its name. */
  private CacheManager given(Object setting) throws ReflectiveOperationException {
    if (setting instanceof CacheManager instance) {
      requireEhcache(instance.getCachingProvider());
      return instance;
    }
    Class<?> type =
        setting instanceof Class<?> named
            ? named
            : classes().classForName(setting.toString().strip());
    CacheManager created =
        given(type.asSubclass(CacheManager.class).getConstructor().newInstance());
    USERS.merge(created, 1, Integer::sum);
    return created;
  }

  private CacheManager configured(Map<String, Object> settings) throws java.net.URISyntaxException {
    EhcacheCachingProvider provider =
        requireEhcache(
            Caching.getCachingProvider(
                settings
                    .getOrDefault(PROVIDER, EhcacheCachingProvider.class.getName())
                    .toString()
                    .strip()));
    Object location = settings.get(CONFIG_URI);
    CacheManager found;
    if (location != null) {
      URL file = classes().locateResource(location.toString().strip());
      if (file == null) {
        throw new CacheException(CONFIG_URI + " is '" + location + "', which was not found");
      }
      found = provider.getCacheManager(file.toURI(), provider.getDefaultClassLoader());
    } else if (provider.getCacheManager().getCacheNames().iterator().hasNext()) {
      // The application has set up caches in the JVM's default manager.
      return provider.getCacheManager();
    } else {
      found =
          provider.getCacheManager(
              URI.create("urn:transparent-cache:" + UUID.randomUUID()),
              ConfigurationBuilder.newConfigurationBuilder().build());
    }
    USERS.merge(found, 1, Integer::sum);
    return found;
  }

  private Cache<Object, Object> create(String name) {
    if (failOnMissing) {
      throw new CacheException(
          "No cache is configured for the region "
              + name
              + ", and "
              + MISSING_CACHE
              + " is 'fail'");
    }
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

  private ClassLoaderService classes() {
    return options.getServiceRegistry().requireService(ClassLoaderService.class);
  }

  private static EhcacheCachingProvider requireEhcache(CachingProvider provider) {
    if (provider instanceof EhcacheCachingProvider ehcache) {
      return ehcache;
    }
    throw new CacheException(
        provider.getClass().getName()
            + " does not report its evictions; remove "
            + PROVIDER
            + " and "
            + CACHE_MANAGER
            + ", or point them to Ehcache");
  }
}
