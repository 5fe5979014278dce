package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.feed.Connections;
import dev.transparentcache.internal.jdbc.Checkout;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.PoolDefaults;
import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.plan.Contexts;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.hibernate.HibernateException;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.jdbc.connections.spi.MultiTenantConnectionProvider;
import org.hibernate.service.Service;
import org.hibernate.service.ServiceRegistry;
import org.hibernate.service.spi.Configurable;
import org.hibernate.service.spi.InjectService;
import org.hibernate.service.spi.ServiceException;
import org.hibernate.service.spi.ServiceRegistryAwareService;
import org.hibernate.service.spi.ServiceRegistryImplementor;
import org.hibernate.service.spi.Startable;
import org.hibernate.service.spi.Stoppable;
import org.jspecify.annotations.Nullable;

/** Stands in for a connection provider, with or without tenants, and observes what it hands out. */
final class ProviderHook implements InvocationHandler {
  private static final long MAX_WAIT_FOR_LOAN_MILLIS = 2000;

  private final Object provider;
  private final Hooks hooks;
  private final PoolDefaults defaults = new PoolDefaults();

  /** Held while the cache has a connection on loan, and fair so that a waiting caller goes next. */
  private final Lock loan = new ReentrantLock(true);

  /** Odd during a loan. */
  private final AtomicLong loans = new AtomicLong();

  private ProviderHook(Object provider, Hooks hooks) {
    this.provider = provider;
    this.hooks = hooks;
  }

  /** The registry sees only the proxy, so that must offer the provider's life cycle too. */
  static <P extends Service> @Nullable P wrap(
      Class<P> role, @Nullable Object provider, ServiceRegistryImplementor registry) {
    if (provider == null) {
      return null;
    }
    injectServices(provider, registry);
    Class<?>[] interfaces =
        Stream.of(
                role,
                Configurable.class,
                Startable.class,
                Stoppable.class,
                ServiceRegistryAwareService.class)
            .filter(type -> type.isInstance(provider))
            .toArray(Class<?>[]::new);
    return role.cast(
        Proxy.newProxyInstance(
            role.getClassLoader(), interfaces, new ProviderHook(provider, Hooks.of(registry))));
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    if (method.getDeclaringClass() == Object.class && !method.getName().equals("toString")) {
      return Proxies.identity(proxy, method, arguments);
    }
    ConnectionEvents events = hooks.events();
    if (method.getReturnType() == Connection.class && events != null) {
      Object tenant = tenantOf(arguments);
      // Any other method asks for a kind of connection, such as a replica's, that may be unlike the
      // rest.
      boolean usual = method.getName().equals("getConnection") && method.getParameterCount() <= 1;
      Checkout checkout =
          new Checkout(
              () -> obtain(method, arguments),
              usual ? defaults : new PoolDefaults(),
              events.isPredictable(tenant));
      ObservedConnection connection = new ObservedConnection(events, tenant, checkout);
      if (!checkout.canWait()) {
        connection.open();
      }
      return connection.proxy();
    }
    ObservedConnection returned =
        arguments == null ? null : ObservedConnection.of(arguments[arguments.length - 1]);
    if (arguments == null || returned == null) {
      return Proxies.forward(provider, method, arguments);
    }
    returned.release(
        physical ->
            () -> {
              arguments[arguments.length - 1] = physical;
              return Proxies.forward(provider, method, arguments);
            });
    return null;
  }

  void borrow(Connections.Work work) throws SQLException {
    loan.lock();
    loans.incrementAndGet();
    try {
      Connection connection =
          provider instanceof MultiTenantConnectionProvider<?> tenants
              ? tenants.getAnyConnection()
              : ((ConnectionProvider) provider).getConnection();
      try {
        work.run(connection);
      } finally {
        if (provider instanceof MultiTenantConnectionProvider<?> tenants) {
          tenants.releaseAnyConnection(connection);
        } else {
          ((ConnectionProvider) provider).closeConnection(connection);
        }
      }
    } finally {
      loans.incrementAndGet();
      loan.unlock();
    }
  }

  private Object tenantOf(@Nullable Object @Nullable [] arguments) {
    Object tenant = arguments == null ? null : arguments[0];
    return tenant == null ? Contexts.NO_TENANT : tenant;
  }

  /** Hibernate's own pool fails at once when it is empty, which the cache's loan must not cause. */
  private @Nullable Object obtain(Method method, @Nullable Object @Nullable [] arguments)
      throws Throwable {
    long before = loans.get();
    try {
      return Proxies.forward(provider, method, arguments);
    } catch (HibernateException e) {
      if ((before % 2 == 0 && loans.get() == before)
          || !loan.tryLock(MAX_WAIT_FOR_LOAN_MILLIS, TimeUnit.MILLISECONDS)) {
        throw e;
      }
      try {
        return Proxies.forward(provider, method, arguments);
      } finally {
        loan.unlock();
      }
    }
  }

  private static void injectServices(Object provider, ServiceRegistry registry) {
    for (Method method : provider.getClass().getMethods()) {
      InjectService injection = method.getAnnotation(InjectService.class);
      if (injection != null) {
        // The annotation's default, which differs between versions, stands for the parameter's
        // type.
        Class<?> parameter = method.getParameterTypes()[0];
        Class<?> role =
            parameter.isAssignableFrom(injection.serviceRole())
                ? injection.serviceRole()
                : parameter;
        try {
          method.invoke(provider, registry.getService(role.asSubclass(Service.class)));
        } catch (ReflectiveOperationException e) {
          throw new ServiceException(
              "Could not inject " + role.getName() + " into " + provider.getClass().getName(), e);
        }
      }
    }
  }
}
