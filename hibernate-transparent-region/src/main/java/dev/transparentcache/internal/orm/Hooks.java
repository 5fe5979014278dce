package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.feed.Connections;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.Proxies;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.jdbc.connections.spi.MultiTenantConnectionProvider;
import org.hibernate.jdbc.Work;
import org.hibernate.service.Service;
import org.hibernate.service.ServiceRegistry;
import org.hibernate.service.UnknownServiceException;
import org.jspecify.annotations.Nullable;

/**
 * Where the connection hooks, which exist first, meet the engine. One for each service registry.
 */
final class Hooks implements Service, Connections {
  private static final long serialVersionUID = 1;

  private final transient ServiceRegistry registry;
  private final AtomicInteger openFactories = new AtomicInteger();
  private transient volatile @Nullable ConnectionEvents events;

  Hooks(ServiceRegistry registry) {
    this.registry = registry;
  }

  /** Without the service, hooks that observe nothing. */
  static Hooks of(ServiceRegistry registry) {
    try {
      Hooks hooks = registry.getService(Hooks.class);
      return hooks != null ? hooks : new Hooks(registry);
    } catch (UnknownServiceException e) {
      return new Hooks(registry);
    }
  }

  void attach(ConnectionEvents listener) {
    events = listener;
  }

  boolean hasTenantConnections() {
    return registry.getService(MultiTenantConnectionProvider.class) != null;
  }

  @Override
  public void borrow(Work work) throws SQLException {
    ProviderHook hook = providerHook();
    if (hook == null) {
      throw new SQLException("The connection provider is not hooked");
    }
    hook.borrow(work);
  }

  @Nullable ConnectionEvents events() {
    return events;
  }

  boolean observesConnections() {
    return providerHook() != null;
  }

  /** Returns whether it is the first. */
  boolean factoryOpened() {
    return openFactories.getAndIncrement() == 0;
  }

  /** Returns whether it was the last. */
  boolean factoryClosed() {
    return openFactories.updateAndGet(open -> Math.max(0, open - 1)) == 0;
  }

  private @Nullable ProviderHook providerHook() {
    return Proxies.handler(
        hasTenantConnections()
            ? registry.getService(MultiTenantConnectionProvider.class)
            : registry.getService(ConnectionProvider.class),
        ProviderHook.class);
  }
}
