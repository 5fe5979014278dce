package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.operations.Waits.awaitHit;
import static dev.transparentcache.tests.operations.Waits.followsOutside;
import static dev.transparentcache.tests.operations.Waits.followsSchema;
import static dev.transparentcache.tests.operations.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Warnings;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which tables and columns the triggers look at, and for how long. */
class WatchingTest {
  private static final String LOGGED_VALUES =
      "select concat(string_agg(concat(old_image, new_image), '')) from transparent_cache.log";

  private final StatementPauses calls = new StatementPauses();

  @Entity(name = "Item")
  static class Item {
    @Id int id;
    Integer shelf;
    Integer price;
    String name;
  }

  @Test
  void aColumnThatNoQueryReadsIsNotLookedAtAndCountsAsChanged() throws SQLException {
    try (App app = Shop.app().start();
        Connection early = app.database().begin()) {
      Shop.shelf(app, 1).survives("update item set name = 'uno' where id = 1");
      assertThat(app.database().value("select compared from transparent_cache.watched"))
          .isEqualTo("{id,shelf,price}");

      Database.execute(early, "update item set name = 'eins' where id = 1");
      Read names = app.sql("select name from item where shelf = ?1", 1).cache();
      early.commit();
      outlastStaleness();

      names.assertMiss().survives(Shop.RAISE).follows("update item set name = 'un' where id = 1");
    }
  }

  @Test
  void aStatementOfManyRowsPairsEachOldRowWithItsNewOne() {
    try (App app =
        App.with(
                "create table t (id int primary key, k int, v int); insert into t select n, n, 0"
                    + " from generate_series(1, 300) n")
            .start()) {
      app.sql("select v from t where k = ?1", 7)
          .survives(
              "update t set v = case when k = 7 then v else v + 1 end",
              "insert into t select n, n, 0 from generate_series(290, 310) n on conflict (id) do"
                  + " update set v = 5")
          .follows(
              "update t set v = case when k = 7 then 9 else v end",
              "update t set k = k + 1",
              "with gone as (delete from t where id = 6) update t set v = 3 where id > 100");
    }
  }

  @Test
  void aTableThatJoinsAFamilyIsWatchedByRow() {
    try (App app = Shop.app().start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      followsSchema(
          app,
          shelf,
          "create table parent (id int, shelf int, price int); alter table item inherit parent;"
              + " update parent set price = 0");
      followsOutside(app, shelf, "update parent set price = 1");
      followsSchema(app, shelf, "alter table item no inherit parent;" + Shop.RAISE);
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @Test
  void captureStopsWhenNoNodeNeedsItAndStartsAgain() {
    try (App app =
            App.with(Shop.SCHEMA, "create table busy (id int); create table pinned (id int)")
                .option("unwatch_after", "1s")
                .start();
        App other = App.on(app.database()).option("unwatch_after", "2s").start()) {
      Database database = app.database();
      database.execute("select transparent_cache.watch_table('pinned')");
      Read busy = other.sql("select id from busy").cache();
      Read shelf = Shop.shelf(app, 1).cache();

      Background.await(
          "capture to stop",
          () -> {
            busy.run();
            return database
                .value("select count(*) from pg_trigger where tgrelid = 'item'::regclass")
                .equals("0");
          });

      assertThat(
              database.value(
                  "select string_agg(rel::text, ',' order by rel::text) from"
                      + " transparent_cache.watched"))
          .isEqualTo("busy,pinned");
      busy.assertHit();
      app.write(Shop.RAISE);
      shelf.assertFresh();
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNodeLearnsAtOnceThatATableIsNoLongerWatched(boolean besideAReader) throws SQLException {
    try (App app = Shop.app().wrapDataSource(calls::wrap).start();
        Connection reader = app.database().begin();
        Connection admin = app.database().connect()) {
      app.database().execute("create table other (id int)");
      Read shelf = Shop.shelf(app, 1).cache();
      calls.starveFeed(app);
      Database.execute(admin, "select transparent_cache.unwatch_table('other')");
      if (besideAReader) {
        Database.execute(reader, "select from item");
      }
      Waits.outlastSchemaBound();
      shelf.assertHit();

      Database.execute(admin, "select transparent_cache.unwatch_table('item')");
      app.write("delete from other");
      shelf.run();
      shelf.run();
      app.write(Shop.RAISE);

      shelf.assertMiss();
      reader.commit();
      followsOutside(app, shelf, Shop.RAISE);
    }
  }

  @Test
  void anExcludedTableIsNeverWatchedUnderAnyOfItsNames() {
    try (App earlier =
        App.with(
                Shop.SCHEMA,
                "create table audit_log (id int) partition by list (id); create table leaf"
                    + " partition of audit_log default",
                "create view audit as table audit_log; create table auditxlog (id int)")
            .start()) {
      Database database = earlier.database();
      Shop.shelf(earlier, 1).cache();
      earlier.close();
      try (Warnings warnings = new Warnings();
          App app =
              App.on(database)
                  .option("exclude_tables", " Audit_Log, public.it*, missing ")
                  .start()) {
        assertThat(Shop.triggers(database)).isZero();
        for (String table : List.of("audit_log", "leaf", "audit", "item")) {
          app.sql("select id from " + table).assertNeverCached("exclude_tables");
        }
        assertThat(Shop.triggers(database)).isZero();
        assertThat(warnings.messages()).singleElement().asString().contains("missing");
        app.sql("select id from auditxlog").cache();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "predicate", "bloom"})
  void anExcludedColumnIsNeverLoggedWhoeverAsks(String mode) {
    try (App unaware =
        App.with(Shop.SCHEMA, "create index on item (name)").signatures(mode).start()) {
      Database database = unaware.database();
      Read named = unaware.sql("select id, price from item where name = ?1", "secret").cache();
      try (App app =
          App.on(database).signatures(mode).option("exclude_columns", "*.name").start()) {
        app.sql("select id, price from item where name = ?1 and shelf = ?2", "secret", 1)
            .survives(mode.equals("bloom") ? "select 1" : Shop.RAISE_ELSEWHERE)
            .follows(
                "update item set name = 'secret' where id = 1",
                Shop.RAISE,
                "update item set name = 'secret 2' where id = 1");
        database.execute("select transparent_cache.watch_table('item')");
        followsOutside(unaware, named, "update item set name = 'secret'");

        assertThat(database.value(LOGGED_VALUES)).isNotEmpty().doesNotContain("secret");
      }
    }
  }

  @Test
  void theMigrationKeepsToTheExclusions() {
    try (App app =
        App.with(Shop.SCHEMA, "create table other (id int)")
            .entities(Item.class)
            .set("hibernate.hbm2ddl.auto", "none")
            .option("install", "validate")
            .option("exclude_columns", "public.item.name")
            .option("exclude_tables", "other, $script$'")
            .start()) {
      Database database = app.database();
      String migration = app.cache().installSql(Database.OWNER);
      database.execute(
          migration,
          "select transparent_cache.watch_table('other')",
          migration,
          "alter table item add weight int",
          "select transparent_cache.refresh_tables()");

      assertThat(
              database.value(
                  "select string_agg(rel::text || columns::text, ',') from"
                      + " transparent_cache.watched"))
          .isEqualTo("item{id,shelf,price,weight}");
      followsOutside(
          app,
          app.sql("select id from item where name = ?1", "secret"),
          "update item set name = 'secret' where id = 1");
    }
  }

  @Test
  void aTableWithTooManyPartitionsIsNotWatched() {
    try (App app =
        App.with(
                "create table p (id int) partition by list (id)",
                "do $$ begin for n in 1..257 loop execute format('create table p%1$s partition of p"
                    + " for values in (%1$s)', n); end loop; end $$")
            .start()) {
      Read all = app.sql("select id from p").assertNeverCached("more than 256 partitions");
      assertThat(Shop.triggers(app.database())).isZero();

      app.writeOutside("drop table p257");
      followsOutside(app, all, "insert into p values (256)");
    }
  }

  @Test
  void aBusyTableIsTriedQuietlyAndEverMoreRarely() throws SQLException {
    try (App app = Shop.app().wrapDataSource(calls::wrap).start();
        Connection writer = app.database().begin()) {
      Database.execute(writer, Shop.RAISE);
      List<Read> shapes =
          IntStream.range(0, 30)
              .mapToObj(n -> app.sql("select id from item where price > " + n))
              .toList();

      calls.resetCounts();
      long began = System.nanoTime();
      Background.await(
          "four attempts",
          () -> {
            shapes.forEach(Read::run);
            return calls.countSucceeded("try_watch(") >= 4;
          });

      assertThat(Duration.ofNanos(System.nanoTime() - began))
          .as("the pauses between them")
          .isGreaterThan(Duration.ofMillis(200 + 400 + 800));
      assertThat(calls.failures()).as("errors in the server's log").isEmpty();
      writer.commit();
      awaitHit(app, shapes.get(0));
    }
  }
}
