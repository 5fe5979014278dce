package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.engine.Engine;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.Subject;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.cache.internal.EnabledCaching;
import org.hibernate.cache.spi.QueryResultsCache;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.model.domain.NavigableRole;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's cache of one session factory. It hides the regions from the persisters, so that they
 * load as if nothing were cached, and answers the eviction API itself.
 */
final class RegionCaching extends EnabledCaching {
  private static final long serialVersionUID = 1;

  private final transient Engine engine;
  private final transient NoTimestamps timestamps;
  private transient volatile CachedRoles roles = new CachedRoles();
  private transient volatile SelectPath selects;

  RegionCaching(SessionFactoryImplementor factory) {
    super(factory);
    this.engine = ((CacheProvider) getRegionFactory()).engine();
    this.timestamps = new NoTimestamps(getRegionFactory());
    this.selects = pathFor(roles);
  }

  /** Call it once the mapping is complete. */
  void readMapping() {
    List<DomainRegion> regions =
        getCacheRegionNames().stream()
            .map(this::getRegion)
            .filter(DomainRegion.class::isInstance)
            .map(DomainRegion.class::cast)
            .toList();
    roles =
        new CachedRoles(
            getSessionFactory().getMappingMetamodel(),
            regions,
            engine.settings().cacheAllQueries() ? queryRegion(null) : null);
    selects = pathFor(roles);
  }

  SelectPath selects() {
    return selects;
  }

  CachedRoles roles() {
    return roles;
  }

  @Override
  public TimestampsCache getTimestampsCache() {
    return timestamps;
  }

  @SuppressWarnings("deprecation")
  @Override
  public @Nullable EntityDataAccess getEntityRegionAccess(NavigableRole role) {
    return null;
  }

  @SuppressWarnings("deprecation")
  @Override
  public @Nullable NaturalIdDataAccess getNaturalIdCacheRegionAccessStrategy(NavigableRole role) {
    return null;
  }

  @SuppressWarnings("deprecation")
  @Override
  public @Nullable CollectionDataAccess getCollectionRegionAccess(NavigableRole role) {
    return null;
  }

  @Override
  public boolean containsEntity(String entityName, Object id) {
    return contains(roles.find(Subject.Kind.ENTITY, entity(entityName).getEntityName()), id);
  }

  @Override
  public boolean containsCollection(String role, Object ownerId) {
    return contains(collection(role), ownerId);
  }

  @Override
  public void evictEntityData(String entityName, Object id) {
    evictOne(roles.find(Subject.Kind.ENTITY, entity(entityName).getRootEntityName()), id);
  }

  @Override
  public void evictCollectionData(String role, Object ownerId) {
    evictOne(collection(role), ownerId);
  }

  /** The load of a natural id holds the entity's state too. */
  @Override
  public void evictEntityData(String entityName) {
    String root = entity(entityName).getRootEntityName();
    evictLoads(subject -> subject.kind() != Subject.Kind.COLLECTION && subject.role().equals(root));
  }

  @Override
  public void evictNaturalIdData(String entityName) {
    String root = entity(entityName).getRootEntityName();
    evictLoads(subject -> subject.kind() == Subject.Kind.NATURAL_ID && subject.role().equals(root));
  }

  @Override
  public void evictCollectionData(String role) {
    if (collection(role) != null) {
      evictLoads(subject -> subject.role().equals(role));
    }
  }

  @Override
  public void evictEntityData() {
    evictLoads(subject -> subject.kind() != Subject.Kind.COLLECTION);
  }

  @Override
  public void evictNaturalIdData() {
    evictLoads(subject -> subject.kind() == Subject.Kind.NATURAL_ID);
  }

  @Override
  public void evictCollectionData() {
    evictLoads(subject -> subject.kind() == Subject.Kind.COLLECTION);
  }

  private SelectPath pathFor(CachedRoles cached) {
    SelectProfiles profiles = new SelectProfiles(cached, engine.settings().maxStatements());
    return new SelectPath(
        new Choices(cached, profiles, engine.settings().cacheAllQueries(), this::queryRegion),
        new SelectLookup.Parts(
            engine.shapes(), engine.planner(), engine.gate(), engine.fills(), cached),
        new EntitySeeds(
            cached,
            profiles,
            engine.shapes(),
            engine.planner(),
            engine.gate(),
            engine.connectionEvents()),
        new Miss.Parts(
            engine.fills(),
            engine.gate(),
            engine.planner(),
            cached,
            engine.settings().maxResultSize()),
        new SelectReads(engine.computations().id()));
  }

  /** Null if the query cache is off. */
  private @Nullable QueryRegion queryRegion(@Nullable String name) {
    QueryResultsCache cache = getQueryResultsCache(name);
    return cache == null ? null : (QueryRegion) cache.getRegion();
  }

  private boolean contains(@Nullable CachedRole role, Object id) {
    Subject subject =
        role == null ? null : role.subjectOf(id, null, getSessionFactory().getWrapperOptions());
    if (role == null || subject == null) {
      return false;
    }
    EntryStore store = role.region().store();
    return store.find(subject).stream()
        .anyMatch(
            entry ->
                role.name().equals(Objects.requireNonNull(entry.tag()).plainLoadOf())
                    && engine.gate().wouldServe(store, entry));
  }

  /** Other loads may have joined the row, so the change that the caller knows of is drained too. */
  private void evictOne(@Nullable CachedRole role, Object id) {
    engine.gate().distrust();
    if (role != null) {
      Subject subject = role.subjectOf(id, null, getSessionFactory().getWrapperOptions());
      if (subject == null) {
        evictLoads(any -> any.withAnyId().equals(role.anyId()));
      } else {
        stores(role.kind()).forEach(store -> store.evict(subject));
      }
    }
  }

  private void evictLoads(java.util.function.Predicate<Subject> test) {
    engine.gate().distrust();
    stores(Subject.Kind.values()).forEach(store -> store.evictLoads(test));
  }

  private Stream<EntryStore> stores(Subject.Kind... kinds) {
    return Arrays.stream(kinds)
        .flatMap(kind -> roles.all(kind).stream())
        .map(role -> role.region().store())
        .distinct();
  }

  /** Throws for an unknown name, as the stock provider does. */
  private EntityPersister entity(String name) {
    return getSessionFactory().getMappingMetamodel().getEntityDescriptor(name);
  }

  private @Nullable CachedRole collection(String role) {
    return roles.find(
        Subject.Kind.COLLECTION,
        getSessionFactory().getMappingMetamodel().getCollectionDescriptor(role).getRole());
  }
}
