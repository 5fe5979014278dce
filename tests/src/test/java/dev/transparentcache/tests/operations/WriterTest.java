package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Unusual writes and writers: each commits, and each shows. */
class WriterTest {
  @AutoClose private final App app = Shop.app().start();
  private final Database database = app.database();
  private final Read shelf = Shop.shelf(app, 1);

  @Test
  void aTenMegabyteValueInAFilteredColumn() {
    Read read = app.sql("select id from item where name like ?1", "big%");
    followsOutside(
        app,
        read,
        "update item set name = 'big' || repeat(md5('x'), 330000) where id = 1",
        "update item set name = 'not' || name where id = 1");
    assertThat(database.value("select pg_total_relation_size('transparent_cache.log') < 100000"))
        .isEqualTo("t");
  }

  @Test
  void aMillionRowUpdate() {
    database.execute(
        "create unlogged table big as select n as id, 0 as v from generate_series(1, 1000000) n");
    Read last = app.sql("select v from big where id = ?1", 1_000_000);
    followsOutside(app, last, "update big set v = 1");
    assertThat(Shop.logRows(database)).isOne();
  }

  @Test
  void aSavepointTakesBackTheNoteThatTheWholeTableChanged() {
    followsOutside(
        app,
        shelf,
        "begin; savepoint s; insert into item select n, 9 from generate_series(10, 1100) n;"
            + " rollback to s;"
            + Shop.RAISE
            + "; commit");
  }

  @Test
  void aPreparedTransactionShowsWhenItCommits() {
    shelf.survives("begin;" + Shop.RAISE + "; prepare transaction 'writer'", Shop.RAISE_ELSEWHERE);
    followsOutside(app, shelf, "commit prepared 'writer'");
  }

  @Test
  void aWriterInTheReplicaRole() {
    for (String write : List.of(Shop.RAISE, "truncate item")) {
      shelf.follows(
          write,
          () -> {
            database.executeAs(Database.SUPERUSER, "set session_replication_role = replica", write);
            outlastStaleness();
          });
      awaitHit(app, shelf);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          timestamptz | '2020-03-04 05:06:07+00' | '2020-03-04 05:06:08+00'
          timestamp   | '2020-03-04 05:06:07'    | '2020-04-03 05:06:07'
          date        | '2020-03-04'             | '2020-04-03'
          float8      | 0.30000000000000004      | 0.3
          """)
  void aWritersSettingsDoNotChangeItsImages(String type, String value, String other) {
    database.execute("create table t (v " + type + ")");
    Object parameter =
        app.factory()
            .fromSession(
                session ->
                    session
                        .createNativeQuery(
                            "select cast(" + value + " as " + type + ")", Object.class)
                        .getSingleResult());
    // The driver refuses a session whose DateStyle is not ISO, so the settings end with the block.
    String write =
        "do $$ declare v %s := %%s; begin set local timezone = 'Asia/Kathmandu'; set local datestyle = 'SQL, DMY'; set local extra_float_digits = -5; insert into t values (v); set local datestyle = 'ISO'; end $$"
            .formatted(type);
    app.sql("select count(*) from t where v = ?1", parameter)
        .survives(write.formatted(other))
        .follows(write.formatted(value));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a\"b",
        "it's",
        "100%s %I",
        "$body$ $$ $render$",
        "back\\slash",
        "Größe",
        "loop",
        "kind"
      })
  void oddIdentifiers(String name) {
    String quoted = '"' + name.replace("\"", "\"\"") + '"';
    database.execute(
        "create schema # create table # (id int primary key, # int, v int); insert into #.# values (1, 1, 0), (2, 2, 0); create view plain as select id, # as k, v from #.#"
            .replace("#", quoted));
    app.sql("select id, v from plain where k = ?1", 1)
        .survives("update plain set v = 1 where id = 2")
        .follows("update plain set v = 1 where id = 1", "update plain set k = 1");
  }

  @Test
  void aWritersSearchPathCannotRedirectTheTrigger() {
    database.execute(
        "create function public.set_config(text, text, boolean) returns text language sql return (1"
            + " / 0)::text");
    followsOutside(
        app,
        shelf,
        "set search_path = public, pg_catalog; create temp table log (x int);" + Shop.RAISE);
  }

  @Test
  void serializableWritersOfDifferentTablesDoNotConflictOverTheLog() throws SQLException {
    database.execute("create table other (id int)");
    Read other = app.sql("select id from other").cache();
    shelf.cache();
    try (Connection first = database.begin();
        Connection second = database.begin()) {
      Database.execute(first, "set transaction isolation level serializable", Shop.RAISE);
      Database.execute(
          second, "set transaction isolation level serializable", "insert into other values (1)");
      Database.execute(first, Shop.RAISE);
      first.commit();
      second.commit();
    }
    outlastStaleness();
    shelf.assertMiss();
    other.assertMiss();
  }
}
