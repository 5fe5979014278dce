package dev.transparentcache.internal.jdbc;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Dynamic proxies, which also forward the methods that newer JDBC and Hibernate versions add. */
public final class Proxies {
  /** {@link Proxy#newProxyInstance} would look the class up each time, which shows in a hit. */
  private static final ClassValue<Constructor<?>> CONSTRUCTORS =
      new ClassValue<>() {
        @Override
        protected Constructor<?> computeValue(Class<?> type) {
          InvocationHandler unused = (proxy, method, arguments) -> null;
          try {
            return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, unused)
                .getClass()
                .getConstructor(InvocationHandler.class);
          } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
          }
        }
      };

  private Proxies() {}

  /** The type is a public interface. */
  public static <T> T of(Class<T> type, InvocationHandler handler) {
    try {
      return type.cast(CONSTRUCTORS.get(type).newInstance(handler));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The proxy's handler if it is of that class; otherwise null. */
  public static <H> @Nullable H handler(@Nullable Object proxy, Class<H> type) {
    Object handler = proxy instanceof Proxy ? Proxy.getInvocationHandler(proxy) : null;
    return type.isInstance(handler) ? type.cast(handler) : null;
  }

  /** Calls the method, and throws what it throws. */
  public static @Nullable Object forward(
      Object target, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }

  /** Answers equals, hashCode and toString by the proxy's identity. */
  public static Object identity(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) {
    return switch (method.getName()) {
      case "equals" -> proxy == Objects.requireNonNull(arguments)[0];
      case "hashCode" -> System.identityHashCode(proxy);
      default ->
          proxy.getClass().getInterfaces()[0].getSimpleName()
              + "@"
              + Integer.toHexString(System.identityHashCode(proxy));
    };
  }
}
