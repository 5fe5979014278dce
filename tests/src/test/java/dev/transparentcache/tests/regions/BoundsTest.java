package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Memory is bounded, by the settings or by an ehcache.xml, and the index shrinks with the store.
 */
class BoundsTest {
  private static final String EHCACHE_XML =
      """
      <config xmlns="http://www.ehcache.org/v3" xmlns:jsr107="http://www.ehcache.org/v3/jsr107">
        <service><jsr107:defaults default-template="small"/></service>
        <cache-template name="small"><heap unit="entries">5</heap></cache-template>
        <cache alias="brief"><expiry><ttl unit="seconds">1</ttl></expiry><heap unit="entries">100</heap></cache>
        <cache alias="serialized"><resources><offheap unit="MB">2</offheap></resources></cache>
        <cache alias="items"><resources><heap unit="entries">1</heap><offheap unit="MB">2</offheap></resources></cache>
      </config>
      """;

  private static long indexed(App app) {
    return CacheProvider.engineOf(app.factory()).orElseThrow().index().size();
  }

  private static long entries(App app) {
    return app.cache().health().counts().entries();
  }

  private static void assertShrinksTo(App app, int size) {
    Background.await(
        "the index has let go", () -> indexed(app) <= size && entries(app) == indexed(app));
    assertThat(entries(app)).isPositive();
    assertThat(app.cache().health().counts().evictions().get(TransparentCache.Cause.CAPACITY))
        .isPositive();
  }

  @Test
  void regionsThatNobodyConfiguredAreBounded() {
    try (App app = Items.builder().option("max_entries", 10).start()) {
      for (int id = 1; id <= 50; id++) {
        Items.name(app, id).run();
        Items.name(app, id, "named").run();
        Items.item(app, id).run();
      }
      assertShrinksTo(app, 30);
      app.factory().getCache().evictAllRegions();
      assertThat(indexed(app)).isZero();
    }
  }

  @Test
  void aRegionThatFillsUpLateIsBoundedToo() {
    try (App app = Items.builder().option("max_entries", 5010).start()) {
      app.factory()
          .inSession(
              session -> IntStream.range(0, 5100).forEach(id -> Items.name(app, id).run(session)));
      assertShrinksTo(app, 5010);
    }
  }

  @Test
  void largeResultsAndTheirSum() {
    try (App app =
        Items.builder().option("max_result_size", "8KB").option("max_memory", "50KB").start()) {
      app.sql("select repeat(name, 100) from item").assertNeverCached("max_result_size");
      assertThat(indexed(app)).isZero();
      for (int id = 1; id <= 50; id++) {
        app.sql("select repeat('x', 5000) from item where id = ?1", id).run();
      }
      assertShrinksTo(app, 10);
      app.writeOutside("update item set name = repeat('x', 10000) where id = 1");
      Items.item(app, 1).assertMiss().assertMiss();
    }
  }

  @Test
  void anExistingEhcacheXml(@TempDir Path directory) throws IOException {
    Path xml = Files.writeString(directory.resolve("ehcache.xml"), EHCACHE_XML);
    try (Warnings warnings = new Warnings();
        App app =
            Items.builder().set("hibernate.javax.cache.uri", xml.toUri().toString()).start()) {
      IntStream.rangeClosed(1, 30).forEach(id -> Items.name(app, id, "templated").run());
      assertShrinksTo(app, 5);
      app.factory().getCache().evictAllRegions();

      Read brief = Items.name(app, 1, "brief");
      Background.await("it is a hit", () -> brief.run().hit());
      Background.await("it has expired", () -> !brief.run().hit());
      assertThat(indexed(app)).isEqualTo(1);

      for (Read read :
          List.of(
              Items.name(app, 1, "serialized"),
              app.read(
                  session ->
                      session
                          .createQuery("from Item where id = 1", Object.class)
                          .setCacheRegion("serialized")),
              app.read(
                  session ->
                      session
                          .createNativeQuery(
                              "select name, cast(name as bytea) b from item where id = 1",
                              Object.class)
                          .setCacheRegion("serialized")))) {
        read.survives("update item set name = name || '!' where id = 2")
            .follows("update item set name = name || '!' where id = 1");
      }
      Items.item(app, 2).cache();
      Items.item(app, 3).cache();
      Items.item(app, 2).assertHit().follows("update item set name = 'x'");

      app.factory().getCache().evictAllRegions();
      for (int id = 1; id <= 60; id++) {
        int item = id;
        app.read(
                session ->
                    session
                        .createNativeQuery(
                            "select repeat('x', 100000) from item where id = ?1", Object.class)
                        .setParameter(1, item)
                        .setCacheRegion("serialized"))
            .run();
      }
      assertShrinksTo(app, 21);
      assertThat(warnings.messages()).isEmpty();
    }
  }
}
