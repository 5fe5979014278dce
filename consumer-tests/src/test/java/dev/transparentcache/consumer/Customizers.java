package dev.transparentcache.consumer;

import java.lang.reflect.Proxy;
import java.util.stream.Stream;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;

/** A JCacheManagerCustomizer, whose package depends on the version of Boot. */
final class Customizers {
  private Customizers() {}

  /** It creates a cache, which fails if a second context does so in the same manager. */
  static void register(GenericApplicationContext context) {
    register(
        context,
        Stream.of("autoconfigure.cache", "cache.autoconfigure")
            .map(part -> "org.springframework.boot." + part + ".JCacheManagerCustomizer")
            .filter(name -> ClassUtils.isPresent(name, null))
            .map(name -> ClassUtils.resolveClassName(name, null))
            .findAny()
            .orElseThrow());
  }

  private static <T> void register(GenericApplicationContext context, Class<T> type) {
    Object identity = new Object();
    Object bean =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                method.getDeclaringClass() == Object.class
                    ? method.invoke(identity, arguments)
                    : ((javax.cache.CacheManager) arguments[0])
                        .createCache(
                            "mechanics", new javax.cache.configuration.MutableConfiguration<>()));
    context.registerBean(type, () -> type.cast(bean));
  }
}
