package dev.transparentcache.internal.boot;

import dev.transparentcache.internal.core.Engine;
import dev.transparentcache.internal.feed.Log;
import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.orm.CacheView;
import dev.transparentcache.internal.orm.MappingFacts;
import dev.transparentcache.internal.orm.RegionCaching;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.sql.DataSource;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.integrator.spi.IntegratorService;
import org.hibernate.resource.transaction.spi.TransactionCoordinatorBuilder;
import org.hibernate.service.ServiceRegistry;
import org.hibernate.service.spi.SessionFactoryServiceRegistry;
import org.jspecify.annotations.Nullable;

/** Starts the cache after Hibernate has created the schema, if every hook took effect. */
public final class Starter implements Integrator {
  private static final String ROUTING_DATA_SOURCE =
      "org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource";

  @Override
  public void integrate(
      Metadata metadata, BootstrapContext bootstrap, SessionFactoryImplementor factory) {
    if (factory.getServiceRegistry().getService(RegionFactory.class) instanceof CacheProvider) {
      factory.addObserver(new Observer(new MappingFacts(metadata)));
    }
  }

  @Override
  public void disintegrate(
      SessionFactoryImplementor factory, SessionFactoryServiceRegistry registry) {}

  /** Without this integrator nothing would start the cache, and nothing would say so. */
  public static void reportIfMissing(ServiceRegistry registry, Engine engine) {
    for (Integrator integrator :
        registry.requireService(IntegratorService.class).getIntegrators()) {
      if (integrator instanceof Starter) {
        return;
      }
    }
    giveUp(
        engine, "Hibernate did not find its Integrator; META-INF/services files were not merged");
  }

  private static void giveUp(Engine engine, String obstacle) {
    engine.stop(obstacle);
    Log.warn("Transparent Cache is not caching: " + obstacle);
  }

  private static final class Observer implements SessionFactoryObserver {
    private static final long serialVersionUID = 1;

    private final transient MappingFacts facts;

    Observer(MappingFacts facts) {
      this.facts = facts;
    }

    @Override
    public void sessionFactoryCreated(SessionFactory created) {
      SessionFactoryImplementor factory = (SessionFactoryImplementor) created;
      Engine engine = CacheView.engineOf(factory).orElseThrow();
      Hooks hooks = Hooks.of(factory.getServiceRegistry());
      String obstacle = obstacle(factory, hooks);
      if (obstacle != null) {
        giveUp(engine, obstacle);
        return;
      }
      ((RegionCaching) factory.getCache()).watchMapping(facts);
      if (isRouted(factory.getProperties().values())) {
        engine.contexts().askFromNowOn("the DataSource routes between several");
      }
      if (hooks.factoryOpened()) {
        engine.start(mappedTables(factory));
      }
    }

    /** Before the pool closes, which the region factory's own stop may come after. */
    @Override
    public void sessionFactoryClosing(SessionFactory closing) {
      if (Hooks.of(((SessionFactoryImplementor) closing).getServiceRegistry()).factoryClosed()) {
        CacheView.engineOf(closing).ifPresent(engine -> engine.stop("it is closed"));
      }
    }
  }

  private static @Nullable String obstacle(SessionFactoryImplementor factory, Hooks hooks) {
    if (!(factory.getJdbcServices().getDialect() instanceof PostgreSQLDialect)) {
      return "it needs PostgreSQL, but the dialect is "
          + factory.getJdbcServices().getDialect().getClass().getSimpleName();
    } else if (factory
        .getServiceRegistry()
        .requireService(TransactionCoordinatorBuilder.class)
        .isJta()) {
      return "it cannot see the commits of JTA transactions";
    } else if (!(factory.getJdbcServices() instanceof HookedJdbcServices)) {
      return "its hook on JdbcServices did not take effect; another library replaces that service,"
          + " or META-INF/services files were not merged";
    } else if (!hooks.observesConnections()) {
      return "its hook on the ConnectionProvider did not take effect; name the provider with "
          + AvailableSettings.CONNECTION_PROVIDER
          + " rather than adding it as a service";
    }
    return factory.getCache() instanceof RegionCaching
        ? null
        : "its hook on CacheImplementor did not take effect; another library replaces that service";
  }

  /** Looks through the wrappers that Spring puts around a DataSource. */
  private static boolean isRouted(Collection<Object> settings) {
    return settings.stream()
        .filter(DataSource.class::isInstance)
        .map(DataSource.class::cast)
        .anyMatch(
            source -> {
              try {
                return source.isWrapperFor(
                    Class.forName(ROUTING_DATA_SOURCE, false, source.getClass().getClassLoader()));
              } catch (ClassNotFoundException | SQLException | RuntimeException notSpring) {
                return false;
              }
            });
  }

  private static Set<String> mappedTables(SessionFactoryImplementor factory) {
    Set<String> tables = new TreeSet<>();
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(entity -> tables.addAll(List.of(entity.getPropertySpaces())));
    factory
        .getMappingMetamodel()
        .forEachCollectionDescriptor(
            collection ->
                tables.add(collection.getAttributeMapping().getKeyDescriptor().getKeyTable()));
    tables.removeIf(table -> table.contains("("));
    return tables;
  }
}
