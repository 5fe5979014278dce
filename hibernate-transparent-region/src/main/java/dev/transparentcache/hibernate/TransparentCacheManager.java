package dev.transparentcache.hibernate;

import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.computed.Recording;
import dev.transparentcache.internal.springcache.ComputedCache;
import jakarta.persistence.EntityManagerFactory;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;

/**
 * A Spring {@code CacheManager} whose values end when the rows that they were computed from change,
 * so {@code @Cacheable} methods need no {@code @CacheEvict}. The rules are those of {@link
 * TransparentCache#compute}. Caches need not be declared.
 */
public final class TransparentCacheManager implements CacheManager {
  private final Computations computations;
  private final Map<String, Cache> caches = new ConcurrentHashMap<>();

  /**
   * For the methods that read through this factory.
   *
   * @throws IllegalArgumentException if the factory does not use {@link TransparentRegionFactory}
   */
  public TransparentCacheManager(EntityManagerFactory factory) {
    computations = EngineView.computationsOf(factory);
    Recording.expectUse();
  }

  @Override
  public Cache getCache(String name) {
    return caches.computeIfAbsent(name, own -> new ComputedCache(own, computations));
  }

  @Override
  public Collection<String> getCacheNames() {
    return Set.copyOf(caches.keySet());
  }
}
