package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.signature.Uncacheable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.Array;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A JDBC array that remembers what it was made of, and needs no connection until it is sent. */
final class RecordedArray implements InvocationHandler {
  private final @Nullable Object value;
  private final @Nullable Array real;

  private RecordedArray(@Nullable Object value, @Nullable Array real) {
    this.value = value;
    this.real = real;
  }

  static Array of(String type, Object elements, @Nullable Array real) {
    return Proxies.of(
        Array.class,
        new RecordedArray(BindRecorder.elements(type.toLowerCase(Locale.ROOT), elements), real));
  }

  static @Nullable Object valueOf(Array array) {
    RecordedArray recorded = Proxies.handler(array, RecordedArray.class);
    return recorded == null ? null : recorded.value;
  }

  /** The driver's own array in place of a recorded one; anything else as it is. */
  static @Nullable Object unwrap(@Nullable Object argument) {
    RecordedArray recorded = Proxies.handler(argument, RecordedArray.class);
    return recorded == null ? argument : recorded.real;
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    if (real == null) {
      throw new Uncacheable("a parameter's binder needs a real array");
    }
    return Proxies.forward(real, method, arguments);
  }
}
