package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Engine;
import dev.transparentcache.internal.core.Fill;
import dev.transparentcache.internal.core.WatchedPlan;
import dev.transparentcache.internal.store.StoredEntry;
import jakarta.persistence.CacheStoreMode;
import java.io.Serializable;
import java.sql.SQLException;
import org.hibernate.cache.cfg.spi.DomainDataCachingConfig;
import org.hibernate.cache.internal.DefaultCacheKeysFactory;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.CachedDomainDataAccess;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.results.graph.collection.LoadingCollectionEntry;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's access to one role in a domain region. Entries come only from loads, and the change
 * log says when they are outdated: what Hibernate reports of its own writes is neither needed nor
 * enough.
 */
abstract class DomainAccess implements CachedDomainDataAccess {
  private final DomainRegion region;
  private final DomainDataCachingConfig config;
  private final Engine engine;

  /** Hibernate's key within one role. */
  private record StoreKey(DomainAccess role, Object key) {}

  /** Hibernate's key holds the identifier only in its disassembled form. */
  private static final class OwnerKey implements Serializable {
    private static final long serialVersionUID = 1;

    private final Serializable key;
    private final transient Object id;

    OwnerKey(Object key, Object id) {
      this.key = (Serializable) key;
      this.id = id;
    }
  }

  DomainAccess(DomainRegion region, DomainDataCachingConfig config, Engine engine) {
    this.region = region;
    this.config = config;
    this.engine = engine;
  }

  final String role() {
    return config.getNavigableRole().getFullPath();
  }

  /**
   * The select that a value on offer was read by, if the cache had a part in it and the value is as
   * read.
   */
  @Nullable Frame source(SessionState state, Object key, Object value) {
    return state.frame();
  }

  /** How a loaded value is watched, or null if it cannot be cached. */
  abstract DomainLoad.@Nullable Watch watch(DomainLoad load, Frame frame, Object key, Object value)
      throws SQLException;

  @Override
  public final @Nullable Object get(SharedSessionContractImplementor session, Object key) {
    SessionState state = SessionState.of(session);
    StoredEntry entry = region.store().find(storeKey(key));
    if (state == null
        || entry == null
        || (session.getFactory().getCache() instanceof RegionCaching caching
            && caching.domain().isFiltered(role(), session))) {
      return null;
    }
    WatchedPlan plan = (WatchedPlan) entry.origin();
    Object value =
        Faults.contain(
            "reading a region",
            plan.shape()::bypassed,
            () ->
                engine.gate().contextOf(state).equals(plan.context())
                    ? engine.gate().serve(region.store(), entry, state)
                    : null);
    if (value != null) {
      plan.shape().hit(entry.arguments().values());
    }
    return value;
  }

  @Override
  public final boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version) {
    SessionState state = SessionState.of(session);
    Frame frame = state == null ? null : source(state, key, value);
    DomainLoad load = frame == null ? null : frame.domain();
    if (frame == null || load == null) {
      return false;
    }
    DomainLoad.Watch watch =
        Faults.contain("filling a region", reason -> {}, () -> watch(load, frame, key, value));
    long bytes = Sizes.ENTRY + Sizes.of(value);
    if (watch == null || bytes > engine.settings().maxResultSize()) {
      return false;
    }
    // While the lease holds, an entry that lives is as good as the new one.
    StoredEntry present = region.store().find(storeKey(key));
    if (present != null
        && present.origin().equals(watch.plan())
        && engine.gate().isLeased()
        && session.getCacheMode().getJpaStoreMode() != CacheStoreMode.REFRESH
        && region.store().contains(storeKey(key))) {
      return false;
    }
    watch.plan().shape().missed(watch.values());
    frame.stage(
        new Fill.Result(region.store(), storeKey(key), value, bytes, watch.plan(), watch.values()));
    return true;
  }

  @Override
  public final boolean putFromLoad(
      SharedSessionContractImplementor session,
      Object key,
      Object value,
      @Nullable Object version,
      boolean minimalPut) {
    return putFromLoad(session, key, value, version);
  }

  @Override
  public final DomainDataRegion getRegion() {
    return region;
  }

  @Override
  public final AccessType getAccessType() {
    return config.getAccessType();
  }

  @Override
  public final boolean contains(Object key) {
    return region.store().contains(storeKey(key));
  }

  @Override
  public final void evict(Object key) {
    region.store().evict(storeKey(key));
  }

  @Override
  public final void evictAll() {
    region.store().clear(key -> ((StoreKey) key).role().equals(this));
  }

  @Override
  public final @Nullable SoftLock lockItem(
      SharedSessionContractImplementor session, Object key, Object version) {
    return null;
  }

  @Override
  public final void unlockItem(
      SharedSessionContractImplementor session, Object key, SoftLock lock) {}

  @Override
  public final @Nullable SoftLock lockRegion() {
    return null;
  }

  @Override
  public final void unlockRegion(SoftLock lock) {}

  /** A refresh relies on it, when the application knows of a change before the log tells. */
  @Override
  public final void remove(SharedSessionContractImplementor session, Object key) {
    evict(key);
  }

  @Override
  public final void removeAll(SharedSessionContractImplementor session) {}

  private StoreKey storeKey(Object key) {
    return new StoreKey(this, key instanceof OwnerKey owner ? owner.key : key);
  }

  static final class Entities extends DomainAccess implements EntityDataAccess {
    Entities(DomainRegion region, DomainDataCachingConfig config, Engine engine) {
      super(region, config, engine);
    }

    @Override
    DomainLoad.@Nullable Watch watch(DomainLoad load, Frame frame, Object key, Object value)
        throws SQLException {
      return load.entity(role(), ((OwnerKey) key).id);
    }

    @Override
    public Object generateCacheKey(
        Object id, EntityPersister persister, SessionFactoryImplementor factory, String tenant) {
      return new OwnerKey(
          DefaultCacheKeysFactory.staticCreateEntityKey(id, persister, factory, tenant), id);
    }

    @Override
    public Object getCacheKeyId(Object key) {
      return DefaultCacheKeysFactory.staticGetEntityId(((OwnerKey) key).key);
    }

    @Override
    public boolean insert(
        SharedSessionContractImplementor session, Object key, Object value, Object version) {
      return false;
    }

    @Override
    public boolean afterInsert(
        SharedSessionContractImplementor session, Object key, Object value, Object version) {
      return false;
    }

    @Override
    public boolean update(
        SharedSessionContractImplementor session,
        Object key,
        Object value,
        Object version,
        Object previous) {
      if (getAccessType() == AccessType.READ_ONLY) {
        throw new UnsupportedOperationException("Can't update readonly object");
      }
      return false;
    }

    @Override
    public boolean afterUpdate(
        SharedSessionContractImplementor session,
        Object key,
        Object value,
        Object version,
        Object previous,
        SoftLock lock) {
      return false;
    }
  }

  static final class Collections extends DomainAccess implements CollectionDataAccess {
    Collections(DomainRegion region, DomainDataCachingConfig config, Engine engine) {
      super(region, config, engine);
    }

    /**
     * A collection for which its select found no rows is offered after that select has ended, when
     * an enclosing one that knows nothing of it may be running.
     */
    @Override
    @Nullable Frame source(SessionState state, Object key, Object value) {
      SharedSessionContractImplementor session = state.session();
      CollectionPersister persister =
          session.getFactory().getMappingMetamodel().getCollectionDescriptor(role());
      LoadingCollectionEntry loading =
          session
              .getPersistenceContextInternal()
              .getLoadContexts()
              .findLoadingCollectionEntry(new CollectionKey(persister, ((OwnerKey) key).id));
      if (!CachedCollection.isAsRead(persister, loading, value)) {
        return null;
      }
      return loading != null ? state.frame() : state.justEnded();
    }

    @Override
    DomainLoad.@Nullable Watch watch(DomainLoad load, Frame frame, Object key, Object value) {
      return load.collection(role(), frame.boundValues());
    }

    @Override
    public Object generateCacheKey(
        Object id,
        CollectionPersister persister,
        SessionFactoryImplementor factory,
        String tenant) {
      return new OwnerKey(
          DefaultCacheKeysFactory.staticCreateCollectionKey(id, persister, factory, tenant), id);
    }

    @Override
    public Object getCacheKeyId(Object key) {
      return DefaultCacheKeysFactory.staticGetCollectionId(((OwnerKey) key).key);
    }
  }

  static final class NaturalIds extends DomainAccess implements NaturalIdDataAccess {
    NaturalIds(DomainRegion region, DomainDataCachingConfig config, Engine engine) {
      super(region, config, engine);
    }

    @Override
    DomainLoad.@Nullable Watch watch(DomainLoad load, Frame frame, Object key, Object id)
        throws SQLException {
      return load.isReadingFromItsRows(role(), id) ? load.entity(role(), id) : null;
    }

    @Override
    public Object generateCacheKey(
        Object values, EntityPersister persister, SharedSessionContractImplementor session) {
      return DefaultCacheKeysFactory.staticCreateNaturalIdKey(values, persister, session);
    }

    @Override
    public Object getNaturalIdValues(Object key) {
      return DefaultCacheKeysFactory.staticGetNaturalIdValues(key);
    }

    @Override
    public boolean insert(SharedSessionContractImplementor session, Object key, Object value) {
      return false;
    }

    @Override
    public boolean afterInsert(SharedSessionContractImplementor session, Object key, Object value) {
      return false;
    }

    @Override
    public boolean update(SharedSessionContractImplementor session, Object key, Object value) {
      return false;
    }

    @Override
    public boolean afterUpdate(
        SharedSessionContractImplementor session, Object key, Object value, SoftLock lock) {
      return false;
    }
  }
}
