package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.boot.Hooks;
import dev.transparentcache.internal.boot.Starter;
import dev.transparentcache.internal.core.Engine;
import dev.transparentcache.internal.core.Settings;
import dev.transparentcache.internal.store.EhcacheRegions;
import java.util.Map;
import java.util.Objects;
import org.hibernate.boot.spi.SessionFactoryOptions;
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

  private record Started(Engine engine, EhcacheRegions ehcache, boolean tenantConnections) {}

  protected CacheProvider() {}

  @Override
  public final synchronized void start(
      SessionFactoryOptions options, Map<String, Object> properties) {
    if (started != null) {
      return;
    }
    Settings settings = Settings.from(properties);
    EhcacheRegions ehcache = new EhcacheRegions(settings.maxEntries());
    ehcache.open(options, properties);
    Hooks hooks = Hooks.of(options.getServiceRegistry());
    Engine engine = new Engine(settings, ehcache, hooks);
    hooks.attach(engine);
    Starter.reportIfMissing(options.getServiceRegistry(), engine);
    started = new Started(engine, ehcache, hooks.hasTenantConnections());
  }

  @Override
  public final synchronized void stop() {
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
        parts == null ? null : parts.engine().connectionEvents());
  }

  @Override
  public final DomainDataRegion buildDomainDataRegion(
      DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
    return new DomainRegion(
        config,
        this,
        engine().stores().open(config.getRegionName(), context.getSessionFactory()),
        engine());
  }

  @Override
  public final QueryResultsRegion buildQueryResultsRegion(
      String regionName, SessionFactoryImplementor factory) {
    return new QueryRegion(regionName, this, engine().stores().open(regionName, factory));
  }

  @Override
  public final TimestampsRegion buildTimestampsRegion(
      String regionName, SessionFactoryImplementor factory) {
    return new NoTimestamps(this);
  }

  final Engine engine() {
    return parts().engine();
  }

  private Started parts() {
    return Objects.requireNonNull(started, "The cache is not started");
  }
}
