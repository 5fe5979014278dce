package dev.transparentcache.demo.race;

import dev.transparentcache.demo.shop.Author;
import dev.transparentcache.demo.shop.Book;
import dev.transparentcache.demo.shop.Purchase;
import dev.transparentcache.demo.shop.Review;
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

/**
 * Sets Hibernate's own cache up on Ehcache, with every query hinted and every entity and collection
 * cached.
 */
final class StockCache {
  /** Transparent Cache's default. */
  private static final int MAX_ENTRIES = 50_000;

  private static final String BOOKS_OF_AUTHOR = Author.class.getName() + ".books";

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
            RegionFactory.DEFAULT_UPDATE_TIMESTAMPS_REGION_UNQUALIFIED_NAME,
            Author.class.getName(),
            BOOKS_OF_AUTHOR,
            Book.class.getName(),
            Review.class.getName(),
            Purchase.class.getName())) {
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
        "jakarta.persistence.sharedCache.mode",
        "ALL",
        "hibernate.collectioncache." + BOOKS_OF_AUTHOR,
        "read-write",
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
