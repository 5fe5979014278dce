package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import org.hibernate.sql.exec.internal.JdbcSelectExecutorStandardImpl;
import org.jspecify.annotations.Nullable;

/** Stands in for Hibernate's select executor, and sends each select down its factory's path. */
final class SelectHook implements InvocationHandler {
  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    if (arguments == null || method.getDeclaringClass() == Object.class) {
      return Proxies.identity(proxy, method, arguments);
    }
    SelectCall call = SelectCall.of(arguments);
    SessionState state = call == null ? null : SessionState.of(call.session());
    return call != null
            && state != null
            && call.session().getFactory().getCache() instanceof RegionCaching caching
        ? caching.selects().run(call, state)
        : Proxies.forward(JdbcSelectExecutorStandardImpl.INSTANCE, method, arguments);
  }
}
