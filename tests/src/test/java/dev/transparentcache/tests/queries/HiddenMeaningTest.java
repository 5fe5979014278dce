package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Statements that write, read the clock or round without seeming to. */
class HiddenMeaningTest {
  private static final String BUMP =
      " returns int language sql as 'update counter set n = n + 1 returning n'";

  /** Patient, so that nothing is put right by the lease running out. */
  private static final App app =
      App.with(
              "create table t (id int primary key, big bigint, d numeric, r real, at timestamptz)",
              "create table counter (n int); insert into counter values (0)",
              "create schema jobs",
              "create function bump(t)" + BUMP,
              "create function jobs.next()" + BUMP,
              "create function sign(text, int)" + BUMP,
              "create function plus(t, int)" + BUMP,
              "create operator ### (leftarg = t, rightarg = int, function = plus)",
              "create function step(int, int)" + BUMP,
              "create aggregate tally(int) (sfunc = step, stype = int)",
              "create view by_operator as select t ### 1 as n from t",
              "create view by_aggregate as select tally(id) as n from t",
              "create function late(i int) returns int language sql as 'update counter set n = n +"
                  + " 1 where i > 2; select i'")
          .option("max_staleness", "10s")
          .start();

  private final Read counter = app.sql("select n from counter");

  @AfterAll
  static void close() {
    app.close();
  }

  @BeforeEach
  void reset() {
    app.writeOutside("delete from t; insert into t (id) values (1), (2), (3), (4)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t.bump",
        "(t).bump",
        "jobs.next()",
        "sign('a', 1)",
        "t ### 1",
        "(select max(n) from by_operator)",
        "(select n from by_aggregate)"
      })
  void aSelectThatWrites(String expression) {
    String before = counter.cache().uncached().get(0);
    app.factory()
        .inTransaction(
            session -> {
              session
                  .createNativeQuery("select " + expression + " from t where id = 1", Object.class)
                  .list();
              assertThat(counter.run(session).rows())
                  .isEqualTo(counter.uncached(session))
                  .doesNotContain(before);
            });
    assertThat(counter.assertFresh().rows()).doesNotContain(before);
  }

  @Test
  void aStreamThatWritesInItsLaterFetches() {
    String before = counter.cache().uncached().get(0);
    app.factory()
        .inTransaction(
            session -> {
              try (Stream<Object> rows =
                  session
                      .createNativeQuery("select late(id) from t", Object.class)
                      .setFetchSize(1)
                      .getResultStream()) {
                rows.forEach(row -> counter.run(session));
              }
              assertThat(counter.run(session).rows())
                  .isEqualTo(counter.uncached(session))
                  .doesNotContain(before);
            });
    assertThat(counter.assertFresh().rows()).doesNotContain(before);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"E'\\x6eow'", "U&'\\006eow'", "E'n\\ow'", "cast(E'\\156ow' as timestamptz)"})
  void theClockSpelledWithEscapes(String now) {
    app.sql("select id from t where at < " + now).assertNeverCached("may spell 'now'");
  }

  @Test
  void listsThatPostgresRounds() {
    assertRoundedRowShows(
        app.sql("select id from t where big in (?1, ?2)", 9007199254740993L, 1.5),
        "big = 9007199254740992");
    assertRoundedRowShows(
        app.sql("select id from t where d in (0.1, ?1)", 1.5), "d = 0.10000000000000000001");
    assertRoundedRowShows(app.sql("select id from t where r not in ('0.1', ?1)", 1.5), "r = 0.1");
    assertRoundedRowShows(
        app.sql("select id from t where d < all (array[1000000.04, cast(2000000 as real)])"),
        "d = 1000000.05");
  }

  @Test
  void listsOfOneTypeStayPrecise() {
    app.sql("select id from t where big in (1, ?1, ?2)", 2, 3L)
        .survives("update t set big = 4")
        .follows("update t set big = 3");
    app.sql("select id from t where d in (?1, ?2)", 1.5, 2.5)
        .survives("update t set d = 4")
        .follows("update t set d = 2.5");
  }

  private static void assertRoundedRowShows(Read read, String assignment) {
    app.writeOutside("update t set big = null, d = null, r = null");
    assertThat(read.cache().uncached()).isEmpty();
    app.writeOutside("update t set " + assignment + " where id = 1");
    assertThat(read.assertFresh().rows()).containsExactly("[1]");
  }
}
