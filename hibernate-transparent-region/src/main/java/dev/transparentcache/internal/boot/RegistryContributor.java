package dev.transparentcache.internal.boot;

import dev.transparentcache.hibernate.TransparentRegionFactory;
import java.util.Map;
import java.util.function.BiFunction;
import org.hibernate.boot.registry.StandardServiceInitiator;
import org.hibernate.boot.registry.StandardServiceRegistryBuilder;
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
import org.jspecify.annotations.Nullable;

/** Turns the one setting into all that the cache needs from the service registry. */
public final class RegistryContributor implements ServiceContributor {

  @Override
  public void contribute(StandardServiceRegistryBuilder builder) {
    Map<String, Object> settings = builder.getSettings();
    if (!isOurs(settings.get(AvailableSettings.CACHE_REGION_FACTORY))) {
      return;
    }
    if (settings.get(AvailableSettings.USE_QUERY_CACHE) == null
        && ConfigurationHelper.getBoolean(
            AvailableSettings.USE_SECOND_LEVEL_CACHE, settings, true)) {
      builder.applySetting(AvailableSettings.USE_QUERY_CACHE, true);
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
    return factory instanceof TransparentRegionFactory
        || TransparentRegionFactory.class.equals(factory)
        || (factory instanceof String name
            && TransparentRegionFactory.class
                .getName()
                .equals(String.valueOf(ConfigurationHelper.resolvePlaceHolder(name)).strip()));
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
