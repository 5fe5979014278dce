package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.followsSchema;
import static dev.transparentcache.tests.support.Waits.outlastSchemaBound;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaChangeTest {
  private static final String BY_SHELF = "select id, price from item where shelf = 1";
  private static final String COPY =
      "create table fresh (like item including all); insert into fresh values (1, 1, 77, 'new');";

  @AutoClose private final App app = Shop.app().start();
  private final Database database = app.database();

  record Migration(String name, String setUp, String query, String change) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Migration> migrations() {
    return Stream.of(
        new Migration(
            "replace a view under a view",
            "create view low as " + BY_SHELF + "; create view high as select * from low",
            "select * from high",
            "create or replace view low as select id, price from item where price > 0"),
        new Migration(
            "drop a column",
            "",
            "select * from item where shelf = 1",
            "alter table item drop name"),
        new Migration(
            "add a column",
            "",
            "select * from item where shelf = 1",
            "alter table item add weight int default 5"),
        new Migration(
            "drop and add a filtered column",
            "",
            BY_SHELF,
            "alter table item drop shelf, add shelf int default 1"),
        new Migration(
            "swap columns by rename",
            "alter table item add spare int default 1",
            BY_SHELF,
            "alter table item rename shelf to t; alter table item rename spare to shelf; alter"
                + " table item rename t to spare"),
        new Migration(
            "retype a filtered column",
            "",
            BY_SHELF,
            "alter table item alter shelf type numeric using 1.0"),
        new Migration(
            "retype a selected column",
            "",
            BY_SHELF,
            "alter table item alter price type numeric(8, 2)"),
        new Migration(
            "rewrite a column in its own type",
            "",
            BY_SHELF,
            "alter table item alter price type int using price * 2"),
        new Migration(
            "swap tables by rename",
            COPY,
            BY_SHELF,
            "alter table item rename to old; alter table fresh rename to item"),
        new Migration(
            "drop and recreate",
            "",
            BY_SHELF,
            "drop table item;" + Shop.SCHEMA.replace("10", "99")),
        new Migration(
            "shadow a table in the search path",
            COPY + "create schema app; alter table fresh set schema app",
            BY_SHELF,
            "alter table app.fresh rename to item"),
        new Migration(
            "disable and enable triggers",
            "",
            BY_SHELF,
            "alter table item disable trigger user;"
                + Shop.RAISE
                + "; alter table item enable trigger user"),
        new Migration(
            "leave triggers disabled",
            "",
            BY_SHELF,
            "alter table item disable trigger user;" + Shop.RAISE),
        new Migration(
            "disable and restore triggers exactly",
            "",
            BY_SHELF,
            "alter table item disable trigger transparent_cache_1;"
                + Shop.RAISE
                + "; alter table item enable always trigger transparent_cache_1"),
        new Migration(
            "drop a trigger",
            "",
            BY_SHELF,
            "drop trigger transparent_cache_1 on item;" + Shop.RAISE),
        new Migration(
            "rename an enum's label",
            "create type mood as enum ('sad'); alter table item add mood mood default 'sad'",
            "select price, mood from item where shelf = 1",
            "alter type mood rename value 'sad' to 'glad'"));
  }

  @ParameterizedTest
  @MethodSource("migrations")
  void showsInTimeAndWatchingResumes(Migration migration) {
    database.execute(migration.setUp());
    Read read = app.sql(migration.query());
    followsSchema(app, read, migration.change());
    followsOutside(app, read, Shop.RAISE);
  }

  @Test
  void aMigrationThroughTheFactoryShowsAtOnce() {
    Shop.shelf(app, 1)
        .follows(
            "a rewrite", () -> app.write("alter table item alter price type int using price * 2"));
  }

  @Test
  void aReplacedFunctionShows() {
    String function =
        "create or replace function tax(int) returns int immutable language sql return $1 * ";
    database.execute(function + 2);
    Read read = app.sql("select tax(price) from item where id = 1");
    read.assertFresh();
    assertThat(read.assertFresh().rows()).containsExactly("[20]");
    database.execute(function + 3);
    outlastSchemaBound();
    assertThat(read.assertFresh().rows()).containsExactly("[30]");
  }

  @Test
  void aFunctionThatTakesABuiltInsPlaceShows() {
    database.execute("alter table item alter name type varchar(10)");
    Read read = app.sql("select upper(name) from item where id = 1").cache();
    database.execute("create function upper(varchar) returns text language sql return 'mine'");
    outlastSchemaBound();
    assertThat(read.assertFresh().rows()).containsExactly("[mine]");
  }

  @Test
  void aRefreshedMaterializedViewShows() {
    database.execute(
        "create materialized view total as select sum(price) as s from item",
        "create unique index on total (s)");
    Read read = app.sql("select s from total").assertNeverCached("materialized view");
    database.execute(Shop.RAISE, "refresh materialized view concurrently total");
    assertThat(read.assertFresh().rows()).containsExactly("[61]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "drop table item",
        "alter table item drop price",
        "alter table item rename shelf to rack",
        "revoke select on item from app"
      })
  void aQueryThatNoLongerWorksFailsAsItWouldUncached(String change) {
    Read read = Shop.shelf(app, 1).cache();
    database.execute(change);
    outlastSchemaBound();
    assertThatThrownBy(read::run).hasMessageMatching("(?s).*(does not exist|permission denied).*");
  }

  /** The writer's connection keeps the plans of the old capture function. */
  @Test
  void aWriterOutlivesEveryChangeToAWatchedColumn() throws SQLException {
    app.sql("select id, price from item where name <> 'x' and shelf = 1").cache();
    app.close();
    try (Connection writer = database.connect()) {
      for (String change :
          List.of(
              "alter shelf type text",
              "alter name type json using '1'",
              "rename shelf to rack",
              "drop name")) {
        Database.execute(
            writer,
            Shop.RAISE,
            "alter table item " + change,
            Shop.RAISE,
            "insert into item (id) values (9)",
            "delete from item where id = 9");
      }
    }
    assertThat(database.value("select price from item where id = 1")).isEqualTo("18");
  }

  @Test
  void aMigrationThatHoldsItsLockStopsNoHitsOnOtherTables() throws SQLException {
    database.execute("create table other (id int, item_id int)");
    Read join =
        app.sql("select o.id from other o join item i on i.id = o.item_id where i.shelf = 1")
            .cache();
    Read other = app.sql("select id from other where id = 1").cache();
    try (Connection migration = database.begin()) {
      Database.execute(migration, "alter table item add weight int");
      app.write("insert into other values (2, 1)");
      outlastSchemaBound();
      awaitHit(app, other);
      migration.commit();
    }
    assertThat(join.assertFresh().rows()).containsExactly("[2]");
  }
}
