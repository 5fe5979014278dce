package dev.transparentcache.tests.reuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.hibernate.CacheMode;
import org.hibernate.JDBCException;
import org.hibernate.Session;
import org.hibernate.resource.jdbc.spi.PhysicalConnectionHandlingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where rows must not pass from one select to another. */
class BoundariesTest extends Market {
  private static final String ALL = "select id, subject, title, price, stock, facts from Product";
  private static final String CHEAP = "select id, price from Product where price < ?1";

  @Test
  void aNamedRegionKeepsToItself() {
    in("catalogue", ALL).cache();
    hql(CHEAP, 50).assertMiss();
    in("catalogue", "select count(*) from Product").assertCovered();
    hql(ALL).assertMiss();
    in("other", "select count(*) from Product").assertMiss();
  }

  @Test
  void anEvictionByTheApplicationHoldsAgainstOlderLists() {
    hql(ALL).cache();
    app.factory().getCache().evict(Product.class, 7);
    Load.find(app, Product.class, 8).assertCovered();
    Load.find(app, Product.class, 7).assertMiss();
  }

  @Test
  void theCacheModeDecides() {
    hql(ALL).cache();
    for (CacheMode mode : List.of(CacheMode.IGNORE, CacheMode.PUT, CacheMode.REFRESH)) {
      assertThat(
              with(mode, "select id from Product where price < 1" + mode.name().length())
                  .run()
                  .hit())
          .as(mode.name())
          .isFalse();
    }
    long entries = app.cache().health().counts().entries();
    with(CacheMode.GET, "select title from Product where price < 30").assertCovered();
    assertThat(app.cache().health().counts().entries()).isEqualTo(entries);
  }

  @Test
  void anAnswerExpiresWithTheRowsThatItWasMadeOf(@TempDir Path directory) throws IOException {
    Path config =
        Files.writeString(
            directory.resolve("ehcache.xml"),
            """
            <config xmlns="http://www.ehcache.org/v3">
              <cache alias="default-query-results-region"><expiry><tti unit="seconds">2</tti></expiry><heap unit="entries">100</heap></cache>
            </config>
            """);
    try (App brief =
        builder().set("hibernate.javax.cache.uri", config.toUri().toString()).start()) {
      stock(brief);
      Read cheap = brief.hql(CHEAP, 50).cache();
      forget(brief);
      Read all = brief.hql(ALL).cache();
      cheap.assertCovered();
      Background.await(
          "its rows to be too old, though both are in use",
          () -> all.run().hit() && !cheap.run().hit());
    }
  }

  @Test
  void anotherTenantGetsNothing() {
    hql(ALL).cache();
    try (Session session =
        app.factory().withOptions().tenantIdentifier((Object) "other").openSession()) {
      assertThat(hql(CHEAP, 50).run(session).hit()).isFalse();
      assertThat(hql("select title from Product where id = 30").run(session).hit()).isFalse();
      assertThat(hql(CHEAP, 40).run(session).hit()).isTrue();
    }
  }

  @Test
  void aColumnThatTheRoleMayNotSelectIsServedFromNowhere() {
    try (App guarded = builder().start()) {
      stock(guarded);
      guarded
          .database()
          .executeAs(
              Database.SUPERUSER,
              "create role shopper",
              "grant shopper to app",
              "grant select (id, title) on product to shopper",
              "grant select on customer to shopper");
      guarded.hql(ALL).cache();
      guarded.hql("from Purchase").cache();
      try (Session session =
          guarded
              .factory()
              .withOptions()
              .connectionHandlingMode(PhysicalConnectionHandlingMode.DELAYED_ACQUISITION_AND_HOLD)
              .openSession()) {
        session.doWork(connection -> Database.execute(connection, "set role shopper"));
        guarded.hql("select id, title from Product").run(session);
        guarded.hql("from Customer").run(session);
        assertThat(guarded.hql("select title from Product where id < 5").run(session).hit())
            .isTrue();
        for (String forbidden :
            List.of(
                "select id, price from Product",
                "select id from Product where stock > 1 or stock <= 1 or stock is null",
                "select id from Product where id > 99 order by price",
                "select count(price) from Product where id > 99",
                "select c.name from Customer c join c.orders o where c.id = 99")) {
          assertThatThrownBy(() -> guarded.hql(forbidden).run(session))
              .as(forbidden)
              .hasMessageContaining("permission denied");
        }
      }
    }
  }

  @Test
  void whatPostgresRefusesIsRefused() {
    app.sql("select id, title, shelf from product").cache();
    hql("from Product where id = 3").cache();
    app.sql("select id from product where shelf = ?1", 1).cache();
    app.sql("select id from product where shelf = ?1", 2).assertCovered();
    hql("select id from Product where title = ?1", "a").assertCovered();
    for (Read refused :
        List.of(
            app.sql("select id from product where shelf = ?1", "2"),
            hql("select id from Product where title = ?1", "\0"),
            hql("select title, count(*) from Product"),
            hql("from Product where id = 3 order by facts"),
            hql("select distinct title from Product order by id"),
            hql("select id from Product where count(*) > 1"))) {
      assertThatThrownBy(refused::run).isInstanceOf(JDBCException.class);
    }
  }

  private static Read in(String region, String hql) {
    return app.read(session -> session.createQuery(hql, Object.class).setCacheRegion(region));
  }

  private static Read with(CacheMode mode, String hql) {
    return app.read(
        session ->
            session
                .createQuery(hql, Object.class)
                .setCacheMode(
                    session.getCacheMode() == CacheMode.IGNORE ? CacheMode.IGNORE : mode));
  }
}
