package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.Subject;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.metamodel.model.domain.NavigableRole;

/** A region that annotations have named for entities, collections and natural ids. */
final class DomainRegion extends StoreRegion implements DomainDataRegion {
  private final DomainDataRegionConfig config;

  DomainRegion(DomainDataRegionConfig config, RegionFactory factory, EntryStore store) {
    super(config.getRegionName(), factory, store);
    this.config = config;
  }

  boolean holds(Subject.Kind kind, NavigableRole role) {
    List<? extends DomainDataCachingConfig> held =
        switch (kind) {
          case ENTITY -> config.getEntityCaching();
          case COLLECTION -> config.getCollectionCaching();
          case NATURAL_ID -> config.getNaturalIdCaching();
        };
    return held.stream()
        .anyMatch(each -> each.getNavigableRole().getFullPath().equals(role.getFullPath()));
  }

  /** The names of the entities, since not all of a hierarchy need be cached. */
  Stream<String> cachedTypes() {
    return config.getEntityCaching().stream()
        .flatMap(root -> root.getCachedTypes().stream())
        .map(NavigableRole::getFullPath);
  }

  @Override
  public EntityDataAccess getEntityDataAccess(NavigableRole role) {
    return inert(EntityDataAccess.class);
  }

  @Override
  public CollectionDataAccess getCollectionDataAccess(NavigableRole role) {
    return inert(CollectionDataAccess.class);
  }

  @Override
  public NaturalIdDataAccess getNaturalIdDataAccess(NavigableRole role) {
    return inert(NaturalIdDataAccess.class);
  }

  /** Keeps nothing. Hibernate uses it only if {@link RegionCaching} did not take effect. */
  private <A> A inert(Class<A> access) {
    return Proxies.of(
        access,
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "equals", "hashCode", "toString" -> Proxies.identity(proxy, method, arguments);
              case "getRegion" -> this;
              case "getAccessType" -> AccessType.READ_WRITE;
              case "generateCacheKey" -> getName();
              default -> method.getReturnType() == boolean.class ? false : null;
            });
  }
}
