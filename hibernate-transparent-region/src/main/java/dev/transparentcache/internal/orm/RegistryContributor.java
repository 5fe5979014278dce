package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.report.Logging;
import java.util.Map;
import java.util.function.BiFunction;
import org.hibernate.boot.registry.StandardServiceInitiator;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
import org.hibernate.boot.registry.classloading.spi.ClassLoaderService;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.engine.jdbc.connections.internal.ConnectionProviderInitiator;
import org.hibernate.engine.jdbc.connections.internal.MultiTenantConnectionProviderInitiator;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.jdbc.connections.spi.MultiTenantConnectionProvider;
import org.hibernate.engine.jdbc.spi.JdbcServices;
import org.hibernate.internal.util.config.ConfigurationHelper;
import org.hibernate.service.Service;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.service.spi.ServiceRegistryImplementor;
import org.hibernate.stat.spi.StatisticsFactory;
import org.jspecify.annotations.Nullable;

/** Turns the one setting into all that the cache needs from the service registry. */
public final class RegistryContributor implements ServiceContributor {
  /** By name, since the public class depends on this package. */
  private static final String REGION_FACTORY =
      "dev.transparentcache.hibernate.TransparentRegionFactory";

  @Override
  public void contribute(StandardServiceRegistryBuilder builder) {
    Map<String, Object> settings = builder.getSettings();
    if (!isOurs(settings.get(AvailableSettings.CACHE_REGION_FACTORY))
        || HibernateFit.misfit() != null) {
      return;
    }
    if (!ConfigurationHelper.getBoolean(AvailableSettings.USE_SECOND_LEVEL_CACHE, settings, true)) {
      if (!ConfigurationHelper.getBoolean(AvailableSettings.USE_QUERY_CACHE, settings, false)) {
        Logging.warn(
            "Transparent Cache is not caching: "
                + AvailableSettings.USE_SECOND_LEVEL_CACHE
                + "=false turns it off");
        return;
      }
    } else if (settings.get(AvailableSettings.USE_QUERY_CACHE) == null) {
      builder.applySetting(AvailableSettings.USE_QUERY_CACHE, true);
    }
    if (settings.get(AvailableSettings.STATS_BUILDER) == null
        && builder
            .getBootstrapServiceRegistry()
            .requireService(ClassLoaderService.class)
            .loadJavaServices(StatisticsFactory.class)
            .isEmpty()) {
      builder.applySetting(
          AvailableSettings.STATS_BUILDER, (StatisticsFactory) RegionStatistics::new);
    }
    builder.addInitiator(new Initiator<>(Hooks.class, (values, registry) -> new Hooks(registry)));
    builder.addInitiator(
        new Initiator<>(JdbcServices.class, (values, registry) -> new HookedJdbcServices()));
    builder.addInitiator(
        new Initiator<>(
            ConnectionProvider.class,
            (values, registry) ->
                ProviderHook.wrap(
                    ConnectionProvider.class,
                    ConnectionProviderInitiator.INSTANCE.initiateService(values, registry),
                    registry)));
    builder.addInitiator(
        new Initiator<>(
            MultiTenantConnectionProvider.class,
            (values, registry) ->
                ProviderHook.wrap(
                    MultiTenantConnectionProvider.class,
                    MultiTenantConnectionProviderInitiator.INSTANCE.initiateService(
                        values, registry),
                    registry)));
  }

  private static boolean isOurs(@Nullable Object factory) {
    return factory instanceof CacheProvider
        || (factory instanceof Class<?> type && CacheProvider.class.isAssignableFrom(type))
        || (factory instanceof String name
            && REGION_FACTORY.equals(
                String.valueOf(ConfigurationHelper.resolvePlaceHolder(name)).strip()));
  }

  private record Initiator<S extends Service>(
      Class<S> role,
      BiFunction<Map<String, Object>, ServiceRegistryImplementor, @Nullable S> creator)
      implements StandardServiceInitiator<S> {
    @Override
    public Class<S> getServiceInitiated() {
      return role;
    }

    @Override
    public @Nullable S initiateService(
        Map<String, Object> settings, ServiceRegistryImplementor registry) {
      return creator.apply(settings, registry);
    }
  }
}
