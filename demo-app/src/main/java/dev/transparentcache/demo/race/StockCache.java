package dev.transparentcache.demo.race;

import jakarta.persistence.EntityManager;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.cache.CacheManager;
import javax.cache.Caching;
import org.aopalliance.intercept.MethodInterceptor;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.jpa.HibernateHints;
import org.springframework.aop.framework.ProxyFactory;

/** Sets Hibernate's own query cache up as its users would: on Ehcache, with every query hinted. */
final class StockCache {
  /** Transparent Cache's default. */
  private static final int MAX_ENTRIES = 50_000;

  private StockCache() {}

  /** With a cache manager of its own, which Hibernate closes. */
  static Map<String, Object> settings() {
    EhcacheCachingProvider ehcache =
        (EhcacheCachingProvider) Caching.getCachingProvider(EhcacheCachingProvider.class.getName());
    CacheManager manager =
        ehcache.getCacheManager(
            URI.create("urn:uuid:" + UUID.randomUUID()),
            ConfigurationBuilder.newConfigurationBuilder().build());
    for (String region :
        List.of(
            RegionFactory.DEFAULT_QUERY_RESULTS_REGION_UNQUALIFIED_NAME,
            RegionFactory.DEFAULT_UPDATE_TIMESTAMPS_REGION_UNQUALIFIED_NAME)) {
      manager.createCache(
          region,
          Eh107Configuration.fromEhcacheCacheConfiguration(
              CacheConfigurationBuilder.newCacheConfigurationBuilder(
                  Object.class, Object.class, ResourcePoolsBuilder.heap(MAX_ENTRIES))));
    }
    return Map.of(
        "hibernate.cache.region.factory_class",
        "jcache",
        "hibernate.cache.use_query_cache",
        true,
        "hibernate.javax.cache.cache_manager",
        manager);
  }

  /** Stands in for a hint on each repository method, so that all contenders run the same code. */
  static EntityManager hinting(EntityManager manager) {
    ProxyFactory proxy = new ProxyFactory(manager);
    proxy.addAdvice(
        (MethodInterceptor)
            call -> {
              Object result = call.proceed();
              if (result instanceof jakarta.persistence.Query query
                  && !String.valueOf(call.getArguments()[0]).startsWith("update")) {
                query.setHint(HibernateHints.HINT_CACHEABLE, true);
              }
              return result;
            });
    return (EntityManager) proxy.getProxy();
  }
}
