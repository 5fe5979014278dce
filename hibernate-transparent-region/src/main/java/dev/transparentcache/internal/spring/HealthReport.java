package dev.transparentcache.internal.spring;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import dev.transparentcache.internal.orm.CacheProvider;
import jakarta.persistence.EntityManagerFactory;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.springframework.beans.factory.ListableBeanFactory;

/** The health of all caches, in terms that the health APIs of Boot 3 and Boot 4 both take. */
record HealthReport(String status, Map<String, Object> details) {
  static final String ENABLED =
      "${management.health.transparent-cache.enabled:${management.health.defaults.enabled:true}}";

  private static final String UP = "UP";

  /** Queries still work without the cache, and this status leaves the overall health alone. */
  private static final String NOT_CACHING = "UNKNOWN";

  static HealthReport of(ListableBeanFactory beans) {
    Map<String, TransparentCache> caches = Caches.in(beans);
    if (caches.isEmpty()) {
      return new HealthReport(
          NOT_CACHING,
          Map.of(
              "state",
              "not in use: set spring.jpa.properties.hibernate.cache.region.factory_class="
                  + TransparentRegionFactory.class.getName()
                  + ", and do not set hibernate.cache.use_second_level_cache=false"));
    }
    Map<String, EntityManagerFactory> factories = Caches.factoriesIn(beans);
    boolean caching = true;
    Map<String, Object> details = new LinkedHashMap<>();
    for (Map.Entry<String, TransparentCache> cache : caches.entrySet()) {
      TransparentCache.Health health = cache.getValue().health();
      caching &= health.caching();
      Map<String, Object> detail = new LinkedHashMap<>();
      detail.put("state", health.status());
      detail.put("lagMillis", health.lag().toMillis());
      detail.put("entries", health.counts().entries());
      detail.put("hits", health.counts().hits());
      detail.put("misses", health.counts().misses());
      detail.put("bypasses", health.counts().bypasses());
      detail.put("timeSavedMillis", cache.getValue().timeSaved().toMillis());
      // Redis being down costs only hits, so it leaves the status alone.
      Optional.ofNullable(factories.get(cache.getKey()))
          .map(CacheProvider::sharedTierOf)
          .ifPresent(tier -> detail.put("redis", tier.details()));
      details.put(cache.getKey(), detail);
    }
    return new HealthReport(caching ? UP : NOT_CACHING, details);
  }
}
