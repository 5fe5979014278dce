package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.engine.Engine;
import dev.transparentcache.internal.jdbc.SignatureInspector;
import dev.transparentcache.internal.report.Logging;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.sql.DataSource;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.internal.SessionFactoryOptionsBuilder;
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
    if (factory.getServiceRegistry().getService(RegionFactory.class)
        instanceof CacheProvider provider) {
      // Here the application's inspector is known, however it was given, and no session exists yet.
      if (HibernateFit.misfit() == null
          && factory.getSessionFactoryOptions() instanceof SessionFactoryOptionsBuilder options) {
        options.applyStatementInspector(SignatureInspector.after(options.getStatementInspector()));
      }
      factory.addObserver(
          new Observer(provider, HibernateFit.misfit() != null || MappedLoads.areOpaque(metadata)));
    }
  }

  @Override
  public void disintegrate(
      SessionFactoryImplementor factory, SessionFactoryServiceRegistry registry) {}

  /** Without this integrator nothing would start the cache, and nothing would say so. */
  static void reportIfMissing(ServiceRegistry registry, Engine engine) {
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
    Logging.warn("Transparent Cache is not caching: " + obstacle);
  }

  private static final class Observer implements SessionFactoryObserver {
    private static final long serialVersionUID = 1;

    private final CacheProvider provider;
    private final boolean opaqueLoads;

    Observer(CacheProvider provider, boolean opaqueLoads) {
      this.provider = provider;
      this.opaqueLoads = opaqueLoads;
    }

    @Override
    public void sessionFactoryCreated(SessionFactory created) {
      SessionFactoryImplementor factory = (SessionFactoryImplementor) created;
      Engine engine = provider.engine();
      Hooks hooks = Hooks.of(factory.getServiceRegistry());
      String obstacle = obstacle(factory, hooks);
      if (obstacle != null) {
        giveUp(engine, obstacle);
        return;
      }
      ((RegionCaching) factory.getCache()).readMapping();
      if (engine.settings().cacheAllQueries()
          && !factory.getSessionFactoryOptions().isQueryCacheEnabled()) {
        String conflict =
            AvailableSettings.USE_QUERY_CACHE + "=false cancels cache_all_queries=true; remove it";
        if (((RegionCaching) factory.getCache()).roles().isEmpty()) {
          giveUp(engine, conflict);
          return;
        }
        engine.noteHandicap(conflict);
      }
      if (isRouted(factory.getProperties().values())) {
        engine.contexts().askFromNowOn("the DataSource routes between several");
      }
      if (hooks.factoryOpened()) {
        engine
            .computations()
            .start(new SessionCallers.Factory(factory, engine.contexts(), engine.computations()));
        engine.start(
            mappedTables(factory),
            MappedLoads.conditions(factory, opaqueLoads),
            commonPackage(factory));
      }
    }

    @Override
    public void sessionFactoryClosing(SessionFactory closing) {
      if (Hooks.of(((SessionFactoryImplementor) closing).getServiceRegistry()).factoryClosed()) {
        provider.lastFactoryClosing();
      }
    }
  }

  private static @Nullable String obstacle(SessionFactoryImplementor factory, Hooks hooks) {
    if (HibernateFit.misfit() != null) {
      return "it does not fit Hibernate "
          + org.hibernate.Version.getVersionString()
          + " ("
          + HibernateFit.misfit()
          + "); a later version of the library may";
    } else if (!(factory.getJdbcServices().getDialect() instanceof PostgreSQLDialect)) {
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
    } else if (!(factory.getSessionFactoryOptions().getStatementInspector()
        instanceof SignatureInspector)) {
      return "its StatementInspector did not take effect; another library replaces the factory's"
          + " options";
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

  /** The longest package that holds all entities. */
  private static String commonPackage(SessionFactoryImplementor factory) {
    List<String> packages = new ArrayList<>();
    factory
        .getMappingMetamodel()
        .forEachEntityDescriptor(
            entity -> packages.add(entity.getMappedClass().getPackageName() + "."));
    String common = packages.isEmpty() ? "" : packages.get(0);
    for (String each : packages) {
      while (!each.startsWith(common)) {
        common = common.substring(0, common.lastIndexOf('.', common.length() - 2) + 1);
      }
    }
    return common.isEmpty() ? "" : common.substring(0, common.length() - 1);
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
