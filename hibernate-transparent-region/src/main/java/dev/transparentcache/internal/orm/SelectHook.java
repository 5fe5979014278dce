package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import org.hibernate.sql.exec.internal.JdbcSelectExecutorStandardImpl;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;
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
    ExecutionContext context = call != null ? call.context() : contextAmong(arguments);
    SessionState state = context == null ? null : SessionState.of(context.getSession());
    if (context != null
        && state != null
        && context.getSession().getFactory().getCache() instanceof RegionCaching caching) {
      if (call != null) {
        return caching.selects().run(call, state);
      } else if (arguments[0] instanceof JdbcOperation select) {
        caching.selects().passStreamed(select.getSqlString(), state);
      }
    }
    return Proxies.forward(JdbcSelectExecutorStandardImpl.INSTANCE, method, arguments);
  }

  private static @Nullable ExecutionContext contextAmong(@Nullable Object[] arguments) {
    for (Object argument : arguments) {
      if (argument instanceof ExecutionContext context) {
        return context;
      }
    }
    return null;
  }
}
