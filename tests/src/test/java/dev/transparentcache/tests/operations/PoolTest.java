package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.StatementPauses.FEED_THREAD;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;

class PoolTest {
  @Test
  void aHikariPoolOfOne() {
    try (App app = Shop.app().pool(pool -> pool.setMaximumPoolSize(1)).start()) {
      Read shelf = Shop.shelf(app, 1);
      // The triggers cannot be installed from inside a transaction, and no other connection is
      // free.
      app.factory()
          .inTransaction(
              session -> assertThat(shelf.run(session).rows()).isEqualTo(shelf.uncached(session)));
      followsOutside(app, shelf, Shop.RAISE);
      shelf.follows("its own write", () -> app.write(Shop.RAISE));
    }
  }

  @Test
  void hibernatesOwnPoolOfOne() {
    Database database = Postgres.newDatabase();
    database.execute(Shop.SCHEMA);
    try (SessionFactory factory = builtInPool(database)) {
      awaitFirstHit(factory);
      for (int price = 11; price < 200; price++) {
        factory.inTransaction(
            session -> session.createNativeMutationQuery(Shop.RAISE).executeUpdate());
        assertThat(price(factory)).isEqualTo(price);
        assertThat(price(factory)).isEqualTo(price);
      }
      assertThat(TransparentCache.of(factory).health().counts().hits()).isGreaterThan(100);
      database.execute(Shop.RAISE);
      outlastStaleness();
      assertThat(price(factory)).isEqualTo(200);
    }
  }

  @Test
  void withThePoolExhaustedSessionsDrainOnTheirOwnConnections() throws SQLException {
    try (App app =
        Shop.app()
            .pool(
                pool -> {
                  pool.setMaximumPoolSize(2);
                  pool.setConnectionTimeout(250);
                })
            .start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      try (Connection hog = app.pool().getConnection();
          Session session = app.factory().openSession()) {
        session.beginTransaction();
        for (int price = 11; price < 15; price++) {
          assertThat(shelf.run(session).hit()).isTrue();
          Database.execute(hog, Shop.RAISE);
          outlastStaleness();
          assertThat(shelf.run(session).rows()).contains("[1, " + price + "]");
        }
        session.createNativeMutationQuery(Shop.RAISE).executeUpdate();
        session.getTransaction().commit();
        assertThat(shelf.run(session).rows()).contains("[1, 15]");
      }
    }
  }

  @Test
  void closingLeavesNoThreadOrConnection() {
    Database database = Postgres.newDatabase();
    database.execute(Shop.SCHEMA);
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (SessionFactory factory = builtInPool(database)) {
      awaitFirstHit(factory);
      assertThat(threadsSince(before)).contains(FEED_THREAD);
    }
    assertThat(threadsSince(before)).doesNotContain(FEED_THREAD);
    await(() -> "the end of " + threadsSince(before), () -> threadsSince(before).isEmpty());
    await(
        "the backends to end",
        () ->
            database
                .value("select count(*) from pg_stat_activity where datname = current_database()")
                .equals("1"));
  }

  @Test
  void closingEndsAThreadThatWaitsForThePool() throws SQLException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (App app = Shop.app().pool(pool -> pool.setMaximumPoolSize(1)).start();
        Connection hog = app.pool().getConnection()) {
      assertThat(app.cache().awaitCommits(Duration.ofMillis(1))).isFalse();
      await("the wait", () -> app.pool().getHikariPoolMXBean().getThreadsAwaitingConnection() == 1);
      app.factory().close();
      assertThat(threadsSince(before)).doesNotContain(FEED_THREAD);
      assertThat(hog.isValid(5)).isTrue();
    }
  }

  /** The driver's cleaner and the JVM's common pool serve everyone, and end by themselves. */
  private static List<String> threadsSince(Set<Thread> before) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !before.contains(thread))
        .map(Thread::getName)
        .filter(name -> !name.startsWith("PostgreSQL-JDBC") && !name.startsWith("ForkJoinPool"))
        .toList();
  }

  private static SessionFactory builtInPool(Database database) {
    return new Configuration()
        .setProperty("hibernate.connection.url", database.url())
        .setProperty("hibernate.connection.username", Database.OWNER)
        .setProperty("hibernate.connection.pool_size", "1")
        .setProperty(
            "hibernate.cache.region.factory_class", TransparentRegionFactory.class.getName())
        .buildSessionFactory();
  }

  private static void awaitFirstHit(SessionFactory factory) {
    TransparentCache cache = TransparentCache.of(factory);
    await(
        () -> "a hit; " + cache.health() + cache.shapes(),
        () -> price(factory) == 10 && cache.health().counts().hits() > 0);
  }

  private static int price(SessionFactory factory) {
    return (Integer)
        factory.fromTransaction(
            session ->
                session
                    .createNativeQuery("select price from item where id = 1", Object.class)
                    .setCacheable(true)
                    .getSingleResult());
  }
}
