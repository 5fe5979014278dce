package dev.transparentcache.internal.spring;

import dev.transparentcache.internal.report.Logging;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.Caching;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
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

  private static final List<String> CUSTOMIZERS =
      List.of(
          "org.springframework.boot.autoconfigure.cache.JCacheManagerCustomizer",
          "org.springframework.boot.cache.autoconfigure.JCacheManagerCustomizer");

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
      // A customizer is idle without a provider, so it shows only that the application may have
      // one.
      List<String> customizers = customizerSources(registry);
      if (!customizers.isEmpty()
          && (type.equals("simple") || customizers.stream().anyMatch(this::usesEhcache))) {
        return;
      }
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

  /** For each customizer, the class that declares it, or nothing if that is unknown. */
  private List<String> customizerSources(BeanDefinitionRegistry registry) {
    return CUSTOMIZERS.stream()
        .filter(name -> ClassUtils.isPresent(name, loader))
        .flatMap(
            name ->
                Arrays.stream(
                    ((ListableBeanFactory) registry)
                        .getBeanNamesForType(
                            ClassUtils.resolveClassName(name, loader), true, false)))
        .filter(registry::containsBeanDefinition)
        .map(registry::getBeanDefinition)
        .map(
            bean ->
                bean instanceof AnnotatedBeanDefinition annotated
                    ? annotated.getMetadata().getClassName()
                    : "")
        .toList();
  }

  private boolean usesEhcache(String className) {
    try (InputStream code =
        loader.getResourceAsStream(
            ClassUtils.convertClassNameToResourcePath(className) + ".class")) {
      return code != null
          && new String(code.readAllBytes(), StandardCharsets.ISO_8859_1).contains("org/ehcache/");
    } catch (IOException e) {
      return false;
    }
  }
}
