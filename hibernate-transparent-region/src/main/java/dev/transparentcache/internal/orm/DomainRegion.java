package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Engine;
import dev.transparentcache.internal.store.EntryStore;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.metamodel.model.domain.NavigableRole;

/** A region of entities, collections and natural ids. */
final class DomainRegion extends StoreRegion implements DomainDataRegion {
  private final Map<NavigableRole, DomainAccess.Entities> entities = new HashMap<>();
  private final Map<NavigableRole, DomainAccess.Collections> collections = new HashMap<>();
  private final Map<NavigableRole, DomainAccess.NaturalIds> naturalIds = new HashMap<>();

  DomainRegion(
      DomainDataRegionConfig config, RegionFactory factory, EntryStore store, Engine engine) {
    super(config.getRegionName(), factory, store);
    config
        .getEntityCaching()
        .forEach(
            role ->
                entities.put(
                    role.getNavigableRole(), new DomainAccess.Entities(this, role, engine)));
    config
        .getCollectionCaching()
        .forEach(
            role ->
                collections.put(
                    role.getNavigableRole(), new DomainAccess.Collections(this, role, engine)));
    config
        .getNaturalIdCaching()
        .forEach(
            role ->
                naturalIds.put(
                    role.getNavigableRole(), new DomainAccess.NaturalIds(this, role, engine)));
  }

  Stream<DomainAccess> accesses() {
    return Stream.of(entities, collections, naturalIds).flatMap(byRole -> byRole.values().stream());
  }

  @Override
  public EntityDataAccess getEntityDataAccess(NavigableRole role) {
    return Objects.requireNonNull(entities.get(role));
  }

  @Override
  public CollectionDataAccess getCollectionDataAccess(NavigableRole role) {
    return Objects.requireNonNull(collections.get(role));
  }

  @Override
  public NaturalIdDataAccess getNaturalIdDataAccess(NavigableRole role) {
    return Objects.requireNonNull(naturalIds.get(role));
  }
}
