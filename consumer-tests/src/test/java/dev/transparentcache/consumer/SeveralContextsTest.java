package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache.Event.Kind;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.support.GenericApplicationContext;

/** As in a test suite, where Spring keeps a context for each configuration open in one JVM. */
class SeveralContextsTest {
  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching {}

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void contextsLiveSideBySideAndLeaveSpringsCacheAlone(boolean postgres) {
    String url = postgres ? Databases.create() : "jdbc:h2:mem:garage;DB_CLOSE_DELAY=-1";
    try (Running first = start(url)) {
      try (Running second = start(url)) {
        String before = second.request("GET", "/customers/1/edit");
        for (Running context : List.of(first, second)) {
          assertThat(context.bean(CacheManager.class)).isInstanceOf(CaffeineCacheManager.class);
          context.request("GET", "/customers/1/edit");
          context.lookups();
          assertThat(context.request("GET", "/customers/1/edit")).isEqualTo(before);
          assertThat(context.lookups().contains(Kind.HIT)).isEqualTo(postgres);
          assertThat(context.cache().health().caching()).isEqualTo(postgres);
        }
        assertThat(first.request("POST", "/customers/1/edit?phone=11")).endsWith("version 1");
        assertThat(second.request("POST", "/customers/1/edit?phone=22")).endsWith("version 2");
      }

      assertThat(first.request("POST", "/customers/1/edit?phone=33")).endsWith("version 3");
      first.request("GET", "/customers/1/edit");
      first.lookups();
      assertThat(first.request("GET", "/customers/1/edit")).contains(", 33 ");
      assertThat(first.lookups().contains(Kind.HIT))
          .as("a hit after the other context closed")
          .isEqualTo(postgres);
    }
  }

  private static Running start(String url) {
    return Running.garage(
        new SpringApplicationBuilder(Caching.class)
            .initializers(context -> Customizers.register((GenericApplicationContext) context)),
        url);
  }
}
