package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;

/** What the jar adds to an application context by being there. */
class AutoConfigurationTest {
  private static final String HEALTH = "transparentCacheHealthIndicator";
  private static final String METERS = "transparentCacheMeters";
  private static final String ENDPOINT = "transparentCacheEndpoint";
  private static final Class<?> BOOT_CACHING =
      named(".CacheAutoConfiguration").findAny().orElseThrow();

  private final ApplicationContextRunner withoutLibrary =
      new ApplicationContextRunner()
          .withUserConfiguration(Caching.class)
          .withConfiguration(AutoConfigurations.of(BOOT_CACHING));
  private final ApplicationContextRunner application =
      withoutLibrary.withConfiguration(
          AutoConfigurations.of(named("dev.transparentcache.").toArray(Class<?>[]::new)));

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}

  @Test
  void metersAndHealthNeedTheirLibraries() {
    application.run(
        context -> assertThat(context).hasBean(HEALTH).hasBean(METERS).hasBean(ENDPOINT));
    application
        .withClassLoader(
            new FilteredClassLoader(
                "io.micrometer.core",
                "org.springframework.boot.actuate",
                "org.springframework.boot.health"))
        .run(
            context ->
                assertThat(context)
                    .doesNotHaveBean(HEALTH)
                    .doesNotHaveBean(METERS)
                    .doesNotHaveBean(ENDPOINT));
  }

  @Test
  void healthCanBeTurnedOff() {
    for (String name : new String[] {"transparent-cache", "defaults"}) {
      application
          .withPropertyValues("management.health." + name + ".enabled=false")
          .run(context -> assertThat(context).doesNotHaveBean(HEALTH));
    }
  }

  @Test
  void ehcacheAloneWouldTakeOverEnableCaching() {
    assertProvider(withoutLibrary, JCacheCacheManager.class);
  }

  @Test
  void enableCachingKeepsTheSimpleProvider() {
    assertProvider(
        application.withClassLoader(new FilteredClassLoader(Caffeine.class)),
        ConcurrentMapCacheManager.class);
  }

  @Test
  void anApplicationThatMeansJCacheKeepsIt() {
    assertProvider(
        application.withPropertyValues("spring.cache.type=jcache"), JCacheCacheManager.class);
    assertProvider(
        application.withPropertyValues(
            "spring.cache.jcache.provider=org.ehcache.jsr107.EhcacheCachingProvider"),
        JCacheCacheManager.class);
  }

  @Test
  void aCustomizerThatWasIdleStaysIdle() {
    assertProvider(withCustomizer(), CaffeineCacheManager.class);
  }

  @Test
  void aCustomizerWithNoOtherProviderMeansJCache() {
    assertProvider(
        withCustomizer().withClassLoader(new FilteredClassLoader(Caffeine.class)),
        JCacheCacheManager.class);
  }

  private ApplicationContextRunner withCustomizer() {
    return application.withInitializer(
        context -> Customizers.register((GenericApplicationContext) context));
  }

  private static void assertProvider(ApplicationContextRunner runner, Class<?> provider) {
    runner.run(context -> assertThat(context).getBean(CacheManager.class).isInstanceOf(provider));
  }

  private static Stream<Class<?>> named(String part) {
    return ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
        .filter(name -> name.contains(part))
        .map(AutoConfigurationTest::load);
  }

  private static Class<?> load(String name) {
    return ClassUtils.resolveClassName(name, null);
  }
}
