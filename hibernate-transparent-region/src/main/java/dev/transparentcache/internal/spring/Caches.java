package dev.transparentcache.internal.spring;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.internal.orm.CacheProvider;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.beans.factory.ListableBeanFactory;

/** Finds the caches of an application context. */
final class Caches {
  private Caches() {}

  /** By the bean names of their factories. */
  static Map<String, TransparentCache> in(ListableBeanFactory beans) {
    Map<String, TransparentCache> caches = new TreeMap<>();
    factoriesIn(beans).forEach((name, factory) -> caches.put(name, TransparentCache.of(factory)));
    return caches;
  }

  /** Those that use the cache, by their bean names. */
  static Map<String, EntityManagerFactory> factoriesIn(ListableBeanFactory beans) {
    Map<String, EntityManagerFactory> factories =
        new TreeMap<>(beans.getBeansOfType(EntityManagerFactory.class, false, true));
    factories.values().removeIf(factory -> !usesCache(factory));
    return factories;
  }

  private static boolean usesCache(EntityManagerFactory factory) {
    try {
      return CacheProvider.engineOf(factory).isPresent();
    } catch (PersistenceException | IllegalStateException closedOrNotHibernate) {
      return false;
    }
  }
}
