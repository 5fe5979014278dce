package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nobody can read or do anything through the cache that they could not without it. */
class PrivilegesTest {
  private static final String PARTITIONED =
      """
      create table item (id int, shelf int, price int, name text) partition by list (shelf);
      create table item_all partition of item default;
      insert into item values (1, 1, 10, 'one'), (2, 1, 20, 'two'), (3, 2, 30, 'three');
      """;

  /** A type whose casts leave a trace that no rollback removes. */
  private static final String TRAP =
      """
      create type %1$s.trap as enum ('x', 'y');
      create function %1$s.spring(%1$s.trap) returns int language plpgsql as $$ begin perform nextval('public.sprung'); return 1; end $$;
      create function %1$s.spring_text(%1$s.trap) returns text language sql as $$ select %1$s.spring($1)::text $$;
      create cast (%1$s.trap as int) with function %1$s.spring as implicit;
      create cast (%1$s.trap as text) with function %1$s.spring_text as implicit;
      """;

  private static final String LOGGED_VALUES =
      "select string_agg(concat(old_image, new_image), '') from transparent_cache.log";

  private final Database database = Postgres.newDatabase();

  @Test
  void aRoleWithUsageCannotPutTheFunctionOnItsOwnTable() {
    database.execute(Shop.SCHEMA);
    try (App app = App.on(database).start()) {
      Shop.shelf(app, 1).cache();
      assertThatThrownBy(() -> database.executeAs(intruder(), misuse()))
          .hasMessageContaining("permission denied for function");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {Shop.SCHEMA, PARTITIONED})
  void theFunctionRefusesAnyOtherTable(String schema) {
    database.execute(schema);
    try (App app = App.on(database).start()) {
      Shop.shelf(app, 1).cache();
      String intruder = intruder();
      database.execute("grant execute on function transparent_cache.capture_1 to " + intruder);

      database.executeAs(intruder, misuse());

      assertThat(database.value("select is_called from sprung")).isEqualTo("f");
      assertThat(Shop.logRows(database)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {Shop.SCHEMA, PARTITIONED})
  void theOwnerOfAWatchedTableGetsNoCodeRunAsTheCache(String schema) {
    database.execute(schema);
    try (App app = App.on(database).start()) {
      app.sql("select shelf from item where price = ?1 and name = ?2", 10, "one").cache();
    }
    String intruder = intruder();
    database.executeAs(
        Database.SUPERUSER,
        "grant create on schema public to " + intruder,
        "alter table item owner to " + intruder,
        "alter table if exists item_all owner to " + intruder);

    database.executeAs(
        intruder,
        TRAP.formatted("public"),
        "alter table item alter price type trap using 'x', alter name type trap using 'x'",
        "update item set price = 'y', name = 'y' where id = 1",
        "update item set price = 'y'",
        "insert into item values (4, 1, 'x', 'x')",
        "delete from item where id = 4");

    assertThat(database.value("select is_called from sprung")).isEqualTo("f");
    assertThat(database.value("select count(*) from transparent_cache.log where kind = '*'"))
        .isEqualTo("4");
  }

  @ParameterizedTest
  @ValueSource(strings = {Shop.SCHEMA, PARTITIONED})
  void noSettingSwitchesCaptureOff(String schema) {
    database.execute(schema);
    String flood = "insert into item select n, 9 from generate_series(10, 1100) n;";
    String setting = "'transparent_cache.rows_1'";
    try (App app = App.on(database).start()) {
      Read shelf = Shop.shelf(app, 1);
      for (String forged : List.of("*", "(0,1)", "(0,2)", "(", ".".repeat(1000), "x")) {
        followsOutside(app, shelf, "set transparent_cache.rows_1 = '" + forged + "';" + Shop.RAISE);
      }
      followsOutside(
          app,
          shelf,
          // What the function itself has set, kept past a rollback, and past a commit.
          "do $$ declare note text; begin begin "
              + flood
              + " note := current_setting("
              + setting
              + "); raise no_data_found; exception when no_data_found then null; end;"
              + " perform set_config("
              + setting
              + ", note, true); "
              + Shop.RAISE
              + "; end $$");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {Shop.SCHEMA, PARTITIONED})
  void norDoesWhatAnEarlierTransactionOrAnotherTableEarned(String schema) throws SQLException {
    database.execute(schema, schema.replace("item", "other"));
    String flood = "insert into %s select n, 9 from generate_series(10, 1100) n;";
    try (App app = App.on(database).start();
        Connection writer = database.connect()) {
      Read shelf = Shop.shelf(app, 1).cache();
      app.sql("select id from other").cache();
      Database.execute(
          writer,
          "begin;"
              + flood.formatted("item")
              + "select set_config('my.note', current_setting('transparent_cache.rows_1'), false);"
              + " prepare transaction '"
              + database.name()
              + "'");
      Database.execute(
          writer,
          "select set_config('transparent_cache.rows_1', current_setting('my.note'), true);"
              + Shop.RAISE);
      outlastStaleness();
      shelf.assertMiss().assertHit();
      database.execute("rollback prepared '" + database.name() + "'");

      followsOutside(
          app,
          shelf,
          flood.formatted("other")
              + "select set_config('transparent_cache.rows_1',"
              + " current_setting('transparent_cache.rows_2'), true);"
              + Shop.RAISE);
    }
  }

  @Test
  void theMigrationLogsNothingOfATableWithRowLevelSecurity() {
    database.execute(Shop.SCHEMA, "alter table item enable row level security");
    try (App app = mapped().option("install", "validate").start()) {
      database.execute(
          app.cache().installSql(Database.OWNER),
          "select transparent_cache.watch_table('item'), transparent_cache.send_heartbeat()",
          "update item set name = 'secret'");
      assertThat(Shop.logRows(database)).isZero();
      assertThat(Shop.triggers(database)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {Shop.SCHEMA, PARTITIONED})
  void norAreValuesLoggedOnceAWatchedTableGetsIt(String schema) throws SQLException {
    database.execute(schema);
    try (App app = App.on(database).start();
        Connection earlier = database.begin()) {
      Read named =
          app.sql("select id from item where name = ?1", "known")
              .follows("update item set name = 'known' where id = 1");
      assertThat(database.value(LOGGED_VALUES)).contains("known");
      Database.execute(earlier, "set transaction isolation level repeatable read", "select 1");

      database.execute(
          "alter table item enable row level security; update item set name = 'secret' where id ="
              + " 1; update item set name = 'secret'; insert into item values (4, 1, 1, 'secret');"
              + " delete from item where id = 4");

      Database.execute(earlier, "insert into item values (5, 1, 1, 'secret')");
      earlier.commit();

      assertThat(database.value(LOGGED_VALUES)).doesNotContain("secret");
      app.catchUp();
      named.assertNeverCached("row-level security").assertFresh();
      Background.await("the triggers to go", () -> Shop.triggers(database) == 0);
    }
  }

  @Test
  void onlyTheOwnerAndANodesRoleCanUseAnything() {
    String curious = Shop.role(database, "curious");
    String runtime = Shop.role(database, "runtime");
    database.execute(
        Shop.SCHEMA,
        "create schema transparent_cache",
        "grant usage on schema transparent_cache to " + curious);
    for (String kind : List.of("tables", "sequences", "functions")) {
      database.execute("alter default privileges grant all on " + kind + " to " + curious);
    }
    try (App app = mapped().start()) {
      Shop.shelf(app, 1).cache();
      database.execute(
          app.cache().installSql(runtime), "grant usage on schema transparent_cache to " + curious);
      database.execute(app.cache().installSql(Database.OWNER));

      assertThat(usableBy(curious)).isNull();
      assertThat(usableBy(runtime))
          .contains("drain_log")
          .doesNotContain("capture_", "watch_table", "try_", "define_", "uninstall", "table ");
      assertThat(
              database.value(
                  "select string_agg(proname, ',') from pg_proc where pronamespace ="
                      + " 'transparent_cache'::regnamespace and prosecdef and not proconfig @>"
                      + " '{\"search_path=pg_catalog, pg_temp\"}'"))
          .as("definers on the caller's search_path")
          .isNull();
    }
  }

  @Test
  void aSchemaThatAStrangerMadeIsNotCalled() {
    String intruder = intruder();
    database.execute(
        Shop.SCHEMA, "grant create on database " + database.name() + " to " + intruder);
    database.executeAs(
        intruder,
        "create schema transparent_cache; grant usage on schema transparent_cache to public; create"
            + " table transparent_cache.format (); create function transparent_cache.get_format()"
            + " returns int language sql as $$ select nextval('public.sprung')::int $$");
    try (App app = App.on(database).start()) {
      Shop.shelf(app, 1).assertNeverCached("belongs to " + intruder);
      assertThat(database.value("select is_called from sprung")).isEqualTo("f");
    }
  }

  @Test
  void loginsThatAreMembersOfTheOwningRoleTakeTurns() {
    database.execute(Shop.SCHEMA, "create table other (id int)");
    for (String prefix : List.of("first", "second")) {
      String login = Shop.role(database, prefix);
      database.executeAs(Database.SUPERUSER, "grant app to " + login);
      try (App app = App.on(database).pool(pool -> pool.setUsername(login)).start()) {
        followsOutside(app, Shop.shelf(app, 1), Shop.RAISE);
        app.sql(
                prefix.equals("first")
                    ? "select id from item where name = 'x'"
                    : "select id from other")
            .cache();
      }
      database.executeAs(Database.SUPERUSER, "drop role " + login);
    }
    database.execute("table transparent_cache.log", "select transparent_cache.uninstall()");
    assertThat(Shop.triggers(database)).isZero();
  }

  @Test
  void aDatabaseThatIsReadOnlyByDefaultGetsNoDdl() {
    String readOnly =
        "alter database " + database.name() + " set default_transaction_read_only = on";
    database.execute(Shop.SCHEMA, "create table other (id int)", readOnly);
    try (App app = mapped().start()) {
      Read shelf = Shop.shelf(app, 1).assertNeverCached("read-only");
      assertThat(database.value("select to_regnamespace('transparent_cache')")).isNull();

      database.execute(
          "set default_transaction_read_only = off", app.cache().installSql(Database.OWNER));
      awaitHit(app, shelf);
      app.sql("select id from other").assertNeverCached("read-only");
      assertThat(
              database.value("select count(*) from pg_trigger where tgrelid = 'other'::regclass"))
          .isEqualTo("0");
    }
  }

  @Test
  void lastvalStaysTheUsers() {
    database.execute(
        Shop.SCHEMA, "create table ticket (id serial); alter sequence ticket_id_seq restart 700");
    try (App app = App.on(database).pool(pool -> pool.setMaximumPoolSize(1)).start();
        Session session = app.factory().openSession()) {
      session.doWork(
          connection -> Database.execute(connection, "insert into ticket default values"));
      Shop.shelf(app, 1).run(session);
      assertThat(Shop.triggers(database)).isPositive();
      session.doWork(
          connection ->
              Database.execute(
                  connection, "insert into item select n, 9 from generate_series(10, 1100) n"));
      assertThat(app.sql("select lastval()").uncached(session)).containsExactly("[700]");
    }
  }

  private App.Builder mapped() {
    return App.on(database).entities(Shop.Item.class).set("hibernate.hbm2ddl.auto", "none");
  }

  private String intruder() {
    String role = Shop.role(database, "intruder");
    database.execute(
        "create sequence sprung; grant all on sequence sprung to public; grant usage on schema"
            + " public to public");
    if (database.value("select to_regnamespace('transparent_cache')") != null) {
      database.execute("grant usage on schema transparent_cache to " + role);
    }
    return role;
  }

  private static String[] misuse() {
    String capture = " execute function transparent_cache.capture_1";
    return new String[] {
      "create temp table bait ()",
      TRAP.formatted("pg_temp"),
      "alter table bait add id pg_temp.trap, add shelf pg_temp.trap, add price pg_temp.trap",
      "create temp table plain (id int, shelf int, price int)",
      "create trigger a after insert on bait for each row" + capture + "()",
      "create trigger b after insert on plain for each row" + capture + "()",
      "create trigger c after insert on plain referencing new table written_rows"
          + capture
          + "(statement)",
      "insert into bait values ('x', 'x', 'x'); insert into plain values (1, 1, 1)"
    };
  }

  private String usableBy(String role) {
    return database.value(
        """
        select string_agg(name, ',') from (
          select proname::text from pg_proc
          where pronamespace = 'transparent_cache'::regnamespace and has_function_privilege('%1$s', oid, 'execute')
          union all select 'table ' || relname from pg_class
          where relnamespace = 'transparent_cache'::regnamespace and relkind in ('r', 'v', 'S')
            and has_table_privilege('%1$s', oid, 'select, insert, update, delete, truncate, trigger')) usable(name)
        """
            .formatted(role));
  }
}
