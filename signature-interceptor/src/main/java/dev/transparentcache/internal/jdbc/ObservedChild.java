package dev.transparentcache.internal.jdbc;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.ResultSet;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** A result set or metadata, whose ways back to the connection must lead to the observed one. */
final class ObservedChild implements InvocationHandler {
  private final Object child;
  private final ObservedConnection connection;
  private final @Nullable Statement statement;

  private ObservedChild(
      Object child, ObservedConnection connection, @Nullable Statement statement) {
    this.child = child;
    this.connection = connection;
    this.statement = statement;
  }

  static @Nullable Object of(
      Class<?> type,
      @Nullable Object child,
      ObservedConnection connection,
      @Nullable Statement statement) {
    return child == null ? null : Proxies.of(type, new ObservedChild(child, connection, statement));
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    return switch (method.getName()) {
      case "getConnection" -> connection.proxy();
      case "getStatement" -> statement;
      case "unwrap" -> connection.unwrap(proxy, child, method, arguments);
      case "equals", "hashCode" -> Proxies.identity(proxy, method, arguments);
      default -> {
        Object result = Proxies.forward(child, method, arguments);
        yield method.getReturnType() == ResultSet.class
            ? of(ResultSet.class, result, connection, null)
            : result;
      }
    };
  }
}
