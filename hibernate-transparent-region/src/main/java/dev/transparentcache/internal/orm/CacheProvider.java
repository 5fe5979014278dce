package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.Computations;
import dev.transparentcache.internal.engine.Engine;
import dev.transparentcache.internal.plan.Shapes;
import dev.transparentcache.internal.report.TierHealth;
import dev.transparentcache.internal.settings.BadSetting;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.shared.Board;
import dev.transparentcache.internal.store.EntryStore;
import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.cfg.spi.DomainDataRegionBuildingContext;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** The region factory behind the public class. */
public class CacheProvider implements RegionFactory {
  private static final long serialVersionUID = 1;

  private transient volatile @Nullable Started started;

  /** Guarded by this. Its last session factory has closed, and the next one needs a new engine. */
  private transient boolean spent;

  private record Started(Engine engine, EhcacheRegions ehcache, boolean tenantConnections) {}

  protected CacheProvider() {}

  /** The engine behind a factory, if it uses this provider. */
  public static Optional<Engine> engineOf(EntityManagerFactory factory) {
    RegionFactory regions =
        factory.unwrap(SessionFactoryImplementor.class).getCache().getRegionFactory();
    return regions instanceof CacheProvider provider
        ? Optional.of(provider.engine())
        : Optional.empty();
  }

  @Override
  public final synchronized void start(
      SessionFactoryOptions options, Map<String, Object> properties) {
    if (spent) {
      stop();
    }
    if (started != null) {
      return;
    }
    Hooks hooks = Hooks.of(options.getServiceRegistry());
    Engine engine;
    try {
      engine = new Engine(Settings.from(properties), hooks);
    } catch (BadSetting e) {
      throw new CacheException(e.getMessage());
    }
    EhcacheRegions ehcache =
        new EhcacheRegions(engine.settings().maxEntries(), options, properties);
    hooks.attach(engine.connectionEvents());
    Starter.reportIfMissing(options.getServiceRegistry(), engine);
    started = new Started(engine, ehcache, hooks.hasTenantConnections());
  }

  @Override
  public final synchronized void stop() {
    spent = false;
    Started parts = started;
    if (parts != null) {
      started = null;
      parts.engine().stop("it is closed");
      parts.ehcache().stop();
    }
  }

  @Override
  public final boolean isMinimalPutsEnabledByDefault() {
    return false;
  }

  @Override
  public final AccessType getDefaultAccessType() {
    return AccessType.READ_WRITE;
  }

  @Override
  public final String qualify(String regionName) {
    return parts().ehcache().qualify(regionName);
  }

  @Override
  public final long nextTimestamp() {
    return System.currentTimeMillis();
  }

  @Override
  public final CacheTransactionSynchronization createTransactionContext(
      SharedSessionContractImplementor session) {
    Started parts = started;
    return new SessionState(
        session,
        parts != null && parts.tenantConnections(),
        parts != null && parts.engine().settings().freshWriters(),
        parts == null ? null : parts.engine().connectionEvents());
  }

  @Override
  public final DomainDataRegion buildDomainDataRegion(
      DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
    return new DomainRegion(config, this, openStore(config.getRegionName(), false));
  }

  @Override
  public final QueryResultsRegion buildQueryResultsRegion(
      String regionName, SessionFactoryImplementor factory) {
    return new QueryRegion(
        regionName,
        this,
        openStore(regionName, !regionName.equals(DEFAULT_QUERY_RESULTS_REGION_UNQUALIFIED_NAME)));
  }

  @Override
  public final TimestampsRegion buildTimestampsRegion(
      String regionName, SessionFactoryImplementor factory) {
    return new NoTimestamps(this);
  }

  final Engine engine() {
    return parts().engine();
  }

  /** Before the pool closes, which this service's own stop may come after. */
  final synchronized void lastFactoryClosing() {
    if (started != null) {
      spent = true;
      engine().stop("it is closed");
    }
  }

  private EntryStore openStore(String regionName, boolean keepsToItself) {
    return engine().stores().open(parts().ehcache().tier(regionName), keepsToItself);
  }

  private Started parts() {
    return Objects.requireNonNull(started, "The cache is not started");
  }

  public static Optional<Computations> computationsOf(EntityManagerFactory factory) {
    return engineOf(factory).map(Engine::computations);
  }

  public static Optional<Board> boardOf(EntityManagerFactory factory) {
    return engineOf(factory).map(Engine::board);
  }

  /** Null without a shared tier. */
  public static @Nullable TierHealth sharedTierOf(EntityManagerFactory factory) {
    return engineOf(factory).map(Engine::sharedTier).orElse(null);
  }

  public static Optional<Shapes> shapesOf(EntityManagerFactory factory) {
    return engineOf(factory).map(Engine::shapes);
  }
}
