package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.followsSchema;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import dev.transparentcache.tests.support.Warnings;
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
  void aChildThatLeavesAndComesBackIsCaptured() throws SQLException {
    try (App app =
        App.with(
                "create table p (id int, v int); create table c1 () inherits (p); create table c2"
                    + " () inherits (p); insert into c1 values (1, 0)")
            .start()) {
      Read read = app.sql("select v from p where id = ?1", 1);
      followsSchema(app, read, "alter table c1 no inherit p; create table c3 () inherits (p)");
      awaitHit(app, read);
      app.writeOutside("alter table c1 inherit p");
      try (Connection unlogged = app.database().begin()) {
        Database.execute(unlogged, "update c1 set v = 1");
        read.assertNeverCached("no transaction is writing it");
        unlogged.commit();
      }
      followsOutside(app, read, "update p set v = 2");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "text[] using array[name]",
        "int using 1",
        "json using to_json(name)",
        "bytea using name::bytea"
      })
  void writesGoOnAfterAColumnIsRetyped(String type) throws SQLException {
    try (App app = Shop.app().start();
        Connection writer = app.database().connect()) {
      Read read = app.sql("select id, price from item where name is not null").cache();
      String[] writes = {
        Shop.RAISE,
        "update item set price = 0",
        "insert into item select id + 10, shelf, price, name from item",
        "delete from item where id > 10",
        Shop.RAISE
      };
      Database.execute(writer, writes);

      Database.execute(writer, "alter table item alter name type " + type);
      Database.execute(writer, writes);

      Waits.outlastSchemaBound();
      read.assertFresh();
    }
  }

  @Test
  void twoFamiliesThatAreWrittenInTurnKeepToTheCap() {
    String family =
        "create table # (id int) partition by range (id); create table #_all partition of #"
            + " default";
    try (App app = App.with(family.replace("#", "one"), family.replace("#", "two")).start()) {
      app.sql("select id from two where id = 3000").cache();
      app.sql("select id from one where id = 3000")
          .follows(
              "do $$ begin for n in 1..3000 loop insert into one values (n); insert into two values"
                  + " (n); end loop; end $$");
      assertThat(Shop.logRows(app.database())).isEqualTo(2 * 1001);
    }
  }

  @Test
  void aLimitOnTemporaryFilesFailsNoWrite() {
    Database database = Postgres.newDatabase();
    database.execute(
        "create table big as select n as id, repeat('x', 200) as filler from generate_series(1,"
            + " 50000) n");
    database.executeAs(
        Database.SUPERUSER,
        "alter role app in database " + database.name() + " set temp_file_limit = '1MB'");
    try (App app = App.on(database).start()) {
      app.sql("select id from big where id = ?1", 1).follows("delete from big");
    }
  }

  @Test
  void aMergeBesideAWritingCteShows() {
    try (App app = Shop.app().start()) {
      assumeTrue(app.database().majorVersion() >= 15, "MERGE");
      Shop.shelf(app, 1)
          .follows(
              "with other as (insert into item values (8, 9)) merge into item using (values (9))"
                  + " s(id) on item.id = s.id when not matched then insert values (9, 1)");
    }
  }

  @Test
  void aTableThatWasUnwatchedBesideAReaderCostsNothingAndStaysSo() throws SQLException {
    try (App app = Shop.app().start();
        Connection reader = app.database().begin()) {
      Database database = app.database();
      Shop.shelf(app, 1).cache();
      Database.execute(reader, "select from item");

      database.execute(
          "select transparent_cache.unwatch_table('item')",
          "select transparent_cache.refresh_tables()");

      assertThat(
              database.value(
                  "select count(*) from pg_trigger where tgrelid = 'item'::regclass and (tgenabled"
                      + " <> 'D' or tgnewtable is not null or tgoldtable is not null)"))
          .isEqualTo("0");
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
            .entities(Shop.Item.class)
            .set("hibernate.hbm2ddl.auto", "none")
            .option("install", "validate")
            .option("exclude_columns", "public.item.name, *.ssn")
            .option("exclude_tables", "other, $script$'")
            .start()) {
      Database database = app.database();
      String migration = app.cache().installSql(Database.OWNER);
      database.execute(
          migration,
          "select transparent_cache.watch_table('other')",
          migration,
          "alter table item add weight int, add ssn text",
          "select transparent_cache.refresh_tables()",
          "create table later (id int, ssn text)",
          "select transparent_cache.watch_table('later')");

      assertThat(
              database.value(
                  "select string_agg(rel::text || columns::text, ',' order by id) from"
                      + " transparent_cache.watched"))
          .isEqualTo("item{id,shelf,price,weight},later{id}");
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
                "do $$ begin for n in 1..129 loop execute format('create table p%1$s partition of p"
                    + " for values in (%1$s)', n); end loop; end $$")
            .start()) {
      Read all = app.sql("select id from p").assertNeverCached("more than 128 partitions");
      assertThat(Shop.triggers(app.database())).isZero();

      app.writeOutside("drop table p129");
      followsOutside(app, all, "insert into p values (128)");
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
