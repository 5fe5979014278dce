package dev.transparentcache.internal.spring;

import dev.transparentcache.internal.report.Logging;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.Caching;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.util.ClassUtils;

/**
 * Keeps {@code @EnableCaching} on the provider that it had before this library was added. Boot
 * prefers JCache to all others once it sees Ehcache, and there each {@code @Cacheable} call would
 * fail for want of a declared cache.
 */
final class SpringCacheType implements ImportBeanDefinitionRegistrar {
  private static final String TYPE = "spring.cache.type";

  /** In Boot's order of preference, each with the class that gives it away. */
  private static final List<Map.Entry<String, String>> PROVIDERS =
      List.of(
          Map.entry(
              "infinispan", "org.infinispan.spring.embedded.provider.SpringEmbeddedCacheManager"),
          Map.entry("couchbase", "org.springframework.data.couchbase.cache.CouchbaseCacheManager"),
          Map.entry("redis", "org.springframework.data.redis.connection.RedisConnectionFactory"),
          Map.entry("caffeine", "com.github.benmanes.caffeine.cache.Caffeine"),
          Map.entry("cache2k", "org.cache2k.extra.spring.SpringCache2kCacheManager"));

  private final Environment environment;
  private final ClassLoader loader;

  SpringCacheType(Environment environment, ClassLoader loader) {
    this.environment = environment;
    this.loader = loader;
  }

  @Override
  public void registerBeanDefinitions(AnnotationMetadata source, BeanDefinitionRegistry registry) {
    if (environment instanceof ConfigurableEnvironment configurable
        && Stream.of(TYPE, "spring.cache.jcache.config", "spring.cache.jcache.provider")
            .noneMatch(environment::containsProperty)
        // With a second JCache provider, such as Hazelcast's, Boot passes JCache over by itself.
        && StreamSupport.stream(Caching.getCachingProviders().spliterator(), false).count() == 1) {
      String type =
          PROVIDERS.stream()
              .filter(provider -> ClassUtils.isPresent(provider.getValue(), loader))
              .map(Map.Entry::getKey)
              .findFirst()
              .orElse("simple");
      configurable
          .getPropertySources()
          .addLast(new MapPropertySource("transparentCache", Map.of(TYPE, type)));
      Logging.info(
          "Transparent Cache brings Ehcache, but leaves @EnableCaching on the '"
              + type
              + "' provider; set "
              + TYPE
              + " to choose another");
    }
  }
}
