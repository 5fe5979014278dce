package dev.transparentcache.tests.adoption;

import static dev.transparentcache.tests.support.StatementPauses.CHECKOUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Warnings;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Lob;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.logging.Level;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What ordinary applications bring along, and must not be tripped up by. */
class DropInTest {
  private static final String SCHEMA =
      "create table note (id int primary key, title text, scan oid); insert into note values (1,"
          + " 'one', null), (2, 'two', lo_from_bytea(0, 'ab'))";

  private final StatementPauses calls = new StatementPauses();

  @Entity(name = "Note")
  static class Note {
    @Id int id;
    String title;
    @Lob byte[] scan;

    @Override
    public String toString() {
      return title + Arrays.toString(scan);
    }
  }

  private App.Builder app() {
    return App.with(SCHEMA)
        .entities(Note.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .option("cache_all_queries", true)
        .wrapDataSource(calls::wrap);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"hibernate.cache.use_query_cache", "hibernate.cache.use_second_level_cache"})
  void aSettingThatCancelsTheCacheIsNamedOnce(String setting) {
    try (Warnings warnings = new Warnings();
        App app = app().set(setting, "false").start()) {
      assertThat(app.hql("select title from Note where id = 1").run().rows())
          .containsExactly("[one]");
      assertThat(warnings.messages()).singleElement().asString().contains(setting + "=false");
      assertThat(warnings.at(Level.INFO)).noneMatch(line -> line.contains("is active"));
      if (setting.endsWith("query_cache")) {
        assertThat(app.cache().health().caching()).isFalse();
        assertThat(app.cache().health().status()).contains(setting);
      }
    }
  }

  @Test
  void equalSearchPathsAreEqual() throws SQLException {
    try (App app = afterAMigrationToolHasSet("public, \"$user\", \"public\"")) {
      Read title = app.hql("select title from Note where id = 1");
      onBothConnections(app, title::run);
      title.cache();

      calls.resetCounts();
      assertThat(title.run().hit()).isTrue();
      assertThat(calls.count(CHECKOUT)).isZero();
      assertThat(app.cache().health().status()).doesNotContain("asked");
    }
  }

  @Test
  void aRealDifferenceIsNamed() throws SQLException {
    try (App app = afterAMigrationToolHasSet("other, public")) {
      onBothConnections(app, app.hql("select title from Note where id = 1")::run);
      assertThat(app.cache().health().status()).contains("they differ in search_path");
    }
  }

  @Test
  void aSchemaThatAppearsInThePathTakesOverForAllConnections() {
    try (App app = app().start()) {
      Read title = app.sql("select title from note where id = 1");
      title.follows(
          "create schema app; create table app.note as select 1 as id, 'mine'::text as title");
      Background.await("a hit", () -> title.assertFresh().hit());
      title.follows("update app.note set title = 'changed'", "drop schema app cascade");
      assertThat(app.cache().health().status()).doesNotContain("asked");
    }
  }

  @Test
  void aResultIsCachedUntilItHoldsALargeObject() {
    try (App app = app().start()) {
      Load first = new Load(app, session -> inTransaction(session, 1)).cache();
      first.follows("update note set scan = lo_from_bytea(0, 'x') where id = 1");
      first.assertMiss();
      app.writeOutside("select lo_put(scan, 0, 'y') from note where id = 1");
      first.assertMiss();
      assertThat(app.cache().report()).contains("large object");

      app.writeOutside("update note set scan = null");
      first.cache();
    }
  }

  private static Note inTransaction(Session session, int id) {
    session.beginTransaction();
    Note note = session.find(Note.class, id);
    session.getTransaction().commit();
    return note;
  }

  private App afterAMigrationToolHasSet(String path) throws SQLException {
    App app = app().option("max_staleness", "1h").pool(pool -> pool.setMaximumPoolSize(2)).start();
    app.database().execute("create schema other");
    try (Connection pooled = app.pool().getConnection()) {
      Database.execute(pooled, "set search_path = " + path);
    }
    return app;
  }

  /** Runs a miss on each of the pool's two connections. */
  @SuppressWarnings("try")
  private static void onBothConnections(App app, Runnable read) throws SQLException {
    Connection first = app.pool().getConnection();
    try (Connection second = app.pool().getConnection()) {
      first.close();
      read.run();
      first = app.pool().getConnection();
    }
    try {
      app.factory().getCache().evictAllRegions();
      read.run();
    } finally {
      first.close();
    }
  }
}
