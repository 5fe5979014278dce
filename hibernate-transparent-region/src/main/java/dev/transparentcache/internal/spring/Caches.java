package dev.transparentcache.internal.spring;

import dev.transparentcache.hibernate.TransparentCache;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.springframework.beans.factory.ListableBeanFactory;

/** Finds the caches of an application context. */
final class Caches {
  private Caches() {}

  /** By the bean names of their factories. */
  static Map<String, TransparentCache> in(ListableBeanFactory beans) {
    Map<String, TransparentCache> caches = new TreeMap<>();
    beans
        .getBeansOfType(EntityManagerFactory.class, false, true)
        .forEach((name, factory) -> find(factory).ifPresent(cache -> caches.put(name, cache)));
    return caches;
  }

  private static Optional<TransparentCache> find(EntityManagerFactory factory) {
    try {
      return Optional.of(TransparentCache.of(factory));
    } catch (PersistenceException
        | IllegalStateException
        | IllegalArgumentException closedOrNotOurs) {
      return Optional.empty();
    }
  }
}
