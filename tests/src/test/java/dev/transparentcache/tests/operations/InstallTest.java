package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.sleep;
import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.outlastSchemaBound;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InstallTest {
  private static final String TRIGGERED =
      "select string_agg(distinct tgrelid::regclass::text, ',') from pg_trigger where not"
          + " tgisinternal";

  @Test
  void anOwnerWhoIsNoSuperuserGetsTriggersOnlyWhereCachedQueriesRead() {
    try (App app = App.with(Shop.SCHEMA, "create table other (id int)").start()) {
      Database database = app.database();
      assertThat(database.value("show is_superuser")).isEqualTo("off");
      app.sql("select id from other").uncached();
      app.write("insert into other values (1)");
      assertThat(database.value(TRIGGERED)).isNull();
      Shop.shelf(app, 1).cache();
      assertThat(database.value(TRIGGERED)).isEqualTo("item");
    }
  }

  @Test
  void installingNeverQueuesForALockAheadOfWriters() throws Exception {
    try (App app = Shop.app().start();
        Connection open = app.database().begin();
        Connection writer = app.database().connect();
        Statement locks = writer.createStatement()) {
      Read shelf = Shop.shelf(app, 1);
      Database.execute(open, Shop.RAISE_ELSEWHERE);
      Background<Read> reads =
          Background.call(() -> shelf.assertNeverCached("no transaction is writing it"));
      do {
        try (ResultSet queued =
            locks.executeQuery(
                "select from pg_locks where not granted and relation = 'item'::regclass")) {
          assertThat(queued.next()).as("a queued lock").isFalse();
        }
      } while (!reads.isDone());
      reads.join();
      Database.execute(writer, Shop.RAISE);
      open.commit();
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @Test
  void installingSucceedsOnABusyTable() throws Exception {
    try (App app = Shop.app().start()) {
      AtomicBoolean stop = new AtomicBoolean();
      CountDownLatch busy = new CountDownLatch(400);
      List<Background<Void>> writers =
          IntStream.range(10, 14)
              .mapToObj(
                  id ->
                      Background.<Void>call(
                          () -> {
                            try (Connection writer = app.database().connect()) {
                              Database.execute(
                                  writer, "insert into item values (" + id + ", 9, 0)");
                              while (!stop.get()) {
                                Database.execute(
                                    writer, "update item set price = price + 1 where id = " + id);
                                busy.countDown();
                                sleep(1);
                              }
                            }
                            return null;
                          }))
              .toList();
      try {
        assertThat(busy.await(30, TimeUnit.SECONDS)).isTrue();
        followsOutside(app, Shop.shelf(app, 1), Shop.RAISE);
      } finally {
        stop.set(true);
      }
      writers.forEach(Background::join);
    }
  }

  @Test
  void validateCachesOnceItsSqlHasRunAndGrantsLittle() {
    Database database = Postgres.newDatabase();
    String role = Shop.role(database, "runtime");
    database.execute(Shop.SCHEMA, "grant select, update on item to " + role);
    try (App app = validating(database, role)) {
      Read shelf = Shop.shelf(app, 1).assertNeverCached("install=validate");
      assertThat(database.value("select to_regnamespace('transparent_cache')")).isNull();

      database.execute(app.cache().installSql(role));
      awaitHit(app, shelf)
          .survives(Shop.RAISE_ELSEWHERE)
          .follows("its own write", () -> app.write(Shop.RAISE));
      app.sql("select a.id from item a join item b on b.id = a.shelf where b.name = ?1", "one")
          .survives("update item set name = 'drei' where id = 3")
          .follows("update item set name = 'one' where id = 2");
      for (String forbidden :
          List.of(
              "table transparent_cache.log",
              "delete from transparent_cache.state",
              "select transparent_cache.watch_table('item')",
              "select transparent_cache.uninstall()",
              "create table transparent_cache.t ()")) {
        assertThatThrownBy(() -> database.executeAs(role, forbidden))
            .hasMessageContaining("permission denied");
      }

      database.execute("alter table item add weight int", Shop.RAISE);
      outlastSchemaBound();
      shelf.assertNeverCached("watch_table").assertFresh();
      database.execute("select transparent_cache.refresh_tables()");
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @Test
  void theSqlCanRunAgainBesideAnOpenWriter() throws SQLException {
    try (App app = Shop.app().start();
        Connection open = app.database().begin()) {
      Read shelf = Shop.shelf(app, 1).cache();
      Database.execute(open, Shop.RAISE);
      app.database().execute("set lock_timeout = '5s'", app.cache().installSql(Database.OWNER));
      awaitHit(app, shelf);
      open.commit();
      outlastStaleness();
      assertThat(shelf.assertFresh().rows()).contains("[1, 11]");
    }
  }

  @Test
  void aRoleWithoutItsGrantsIsToldWhatToRun() {
    try (App owner = Shop.app().start()) {
      String role = Shop.role(owner.database(), "runtime");
      owner.database().execute("grant select on item to " + role);
      try (App app = validating(owner.database(), role)) {
        Shop.shelf(app, 1).assertNeverCached("installSql");
      }
    }
  }

  @Test
  void aNewerFormatIsRefusedAndLeftAlone() {
    Database database;
    String sql;
    try (App app = Shop.app().start()) {
      database = app.database();
      sql = app.cache().installSql(Database.OWNER);
    }
    database.execute(
        "create or replace view transparent_cache.format as select 3 as version",
        "drop function transparent_cache.trim_log");
    try (App app = App.on(database).start()) {
      Shop.shelf(app, 1).assertNeverCached("has format 3, and this library knows formats up to 2");
    }
    assertThatThrownBy(() -> database.execute(sql)).hasMessageContaining("newer format");
    assertThat(database.value("select to_regproc('transparent_cache.trim_log')")).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select 1",
        "drop function transparent_cache.uninstall",
        "drop view transparent_cache.format"
      })
  void uninstallRemovesEverything(String damage) {
    String objects =
        "select (select count(*) from pg_class) || '/' || (select count(*) from pg_proc) || '/' ||"
            + " (select count(*) from pg_type) || '/' || (select count(*) from pg_trigger) || '/'"
            + " || (select count(*) from pg_namespace)";
    Database database = Postgres.newDatabase();
    database.execute(
        Shop.SCHEMA,
        "create table p (id int) partition by list (id); create table p1 partition of p default");
    String before = database.value(objects);
    try (App app = App.on(database).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      app.sql("select id from p").cache();
      database.execute(damage);
      app.cache().uninstall();
      app.write(Shop.RAISE);
      shelf.assertNeverCached("uninstalled").assertFresh();
      assertThat(database.value(objects)).isEqualTo(before);
    }
  }

  @Test
  void aRoleWithNoGrantsWritesTheTablesAndCannotReadTheLog() {
    Database database = Postgres.newDatabase();
    String role = Shop.role(database, "batch");
    database.execute(
        "alter default privileges grant all on tables to " + role,
        "alter default privileges grant all on functions to " + role,
        "alter default privileges grant usage on schemas to " + role,
        Shop.SCHEMA);
    try (App app = App.on(database).start()) {
      Shop.shelf(app, 1)
          .follows(
              "a stranger's write",
              () -> {
                database.executeAs(role, Shop.RAISE);
                outlastStaleness();
              });
      for (String peek :
          List.of(
              "table transparent_cache.log", "select transparent_cache.drain_log('1:1:', 10)")) {
        assertThatThrownBy(() -> database.executeAs(role, peek))
            .hasMessageContaining("permission denied");
      }
    }
  }

  /** As with short-lived credentials, which are members of the owning role for a while. */
  @Test
  void writesOutliveTheRoleThatInstalledTheTriggers() {
    try (App owner = Shop.app().start()) {
      Database database = owner.database();
      String role = Shop.role(database, "lease");
      database.executeAs(Database.SUPERUSER, "grant app to " + role);
      try (App app = App.on(database).pool(pool -> pool.setUsername(role)).start()) {
        Shop.shelf(app, 1).cache();
      }
      database.executeAs(Database.SUPERUSER, "revoke app from " + role);
      followsOutside(owner, Shop.shelf(owner, 1), Shop.RAISE);
    }
  }

  private static App validating(Database database, String role) {
    return App.on(database)
        .entities(Shop.Item.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .option("install", "validate")
        .pool(pool -> pool.setUsername(role))
        .start();
  }
}
