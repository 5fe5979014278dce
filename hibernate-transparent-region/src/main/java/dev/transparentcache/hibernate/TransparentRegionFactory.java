package dev.transparentcache.hibernate;

import dev.transparentcache.internal.orm.CacheProvider;

/**
 * The value of {@code hibernate.cache.region.factory_class} that turns Transparent Cache on.
 *
 * @see TransparentCacheSettings
 * @see TransparentCache
 */
public final class TransparentRegionFactory extends CacheProvider {
  private static final long serialVersionUID = 1;

  /** Called by Hibernate. */
  public TransparentRegionFactory() {}
}
