package dev.transparentcache.tests.redis;

import static dev.transparentcache.tests.redis.Fleet.BY_AUTHOR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Which results a write leaves valid in Redis, judged by a node that starts after it. The first
 * tests are the examples of the article on subspace revisions that docs/redis.md names.
 */
class SubspaceTest extends OnRedis {
  private static final String COUNT_BY_AUTHOR = "select count(*) from songs where author_id = ?1";
  private static final String BY_SONG = "select author_id from songs where song_id = ?1";
  private static final String BY_BOTH =
      "select title from songs where song_id = ?1 and author_id = ?2";
  private static final String RANGE = "select count(*) from songs where song_id < 13";

  @SuppressWarnings("ArrayRecordComponent") // never changed
  private record Case(boolean survives, String sql, Object... values) {}

  @Test
  void aDeleteEndsTheSubspacesThatHoldItsRow() {
    check(
        "delete from songs where song_id = 3 and author_id = 7",
        ends(COUNT_BY_AUTHOR, 7),
        ends(BY_SONG, 3),
        ends(BY_BOTH, 3, 7),
        ends(RANGE),
        survives(COUNT_BY_AUTHOR, 3),
        survives(BY_SONG, 7),
        survives(BY_BOTH, 7, 3),
        survives(BY_BOTH, 4, 7));
  }

  @Test
  void anUpdateIsADeleteAndAnInsert() {
    check(
        "update songs set author_id = 13 where song_id = 3",
        ends(COUNT_BY_AUTHOR, 7),
        ends(COUNT_BY_AUTHOR, 13),
        ends(BY_BOTH, 3, 13),
        ends(BY_SONG, 3),
        survives(COUNT_BY_AUTHOR, 4),
        survives(BY_BOTH, 4, 13));
  }

  @Test
  void aRangeIsTheWholeSpace() {
    check("insert into songs values (99, 9)", ends(RANGE), survives(BY_SONG, 3));
  }

  /** The value of a long text is not logged, so the write is in (?, 3). */
  @Test
  void anUnknownValueIsTheQuestionMark() {
    String byTitle = "select count(*) from songs where title = ?1";
    String byTitleAndAuthor = byTitle + " and author_id = ?2";
    String longTitle = "x".repeat(20_000);
    check(
        "insert into songs values (8, 3, '" + longTitle + "')",
        ends(byTitle, "three"),
        ends(byTitle, longTitle),
        ends(byTitleAndAuthor, longTitle, 3),
        ends(byTitleAndAuthor, "seven", 3),
        ends(COUNT_BY_AUTHOR, 3),
        survives(byTitleAndAuthor, "three", 7),
        survives(COUNT_BY_AUTHOR, 4));
  }

  @Test
  void moreChangesThanOneReadOfTheLogHoldsEndOnlyTheirTables() {
    check(
        "update songs set plays = plays + 1; insert into songs select n, 9 from"
            + " generate_series(100, 12000) n",
        ends(BY_BOTH, 100, 9),
        ends(COUNT_BY_AUTHOR, 9),
        ends("select plays from songs where song_id = ?1", 3),
        survives("select name from author where id = ?1", 1));
  }

  @Test
  void aWriteToOtherColumnsLeavesAResultValid() {
    check(
        "update songs set plays = plays + 1; update songs set note = 'n'; update author set country"
            + " = 'x'",
        ends("select sum(plays) from songs where author_id = ?1", 7),
        survives(BY_AUTHOR, 7),
        survives(RANGE),
        survives("select title from songs where title like ?1", "%e%"),
        survives(
            "select s.title, a.name from songs s join author a on a.id = s.author_id where"
                + " s.song_id = ?1",
            3));
  }

  @Test
  void listsAndJoinsHaveASubspaceForEachValueAndTable() {
    String listed = "select title from songs where author_id in (?1, ?2) or song_id = ?3";
    String joined =
        "select s.title, a.name from songs s join author a on a.id = s.author_id where a.id = ?1";
    check(
        "update songs set title = 'new' where song_id = 7; update author set name = 'new' where id"
            + " = 4",
        ends(listed, 9, 3, 4),
        ends(listed, 8, 9, 7),
        survives(listed, 7, 4, 3),
        ends(joined, 3),
        ends(joined, 4),
        survives(joined, 7));
  }

  @Test
  void equalValuesOfEachTypeAreInOneSubspace() {
    fleet.database.execute(
        """
        create type mood as enum ('low', 'high');
        create table typed (id int, n numeric, c char(5), m mood, u uuid, d date, b boolean, f float8);
        """);
    String where = "select id from typed where ";
    UUID id = UUID.fromString("00000000-0000-0000-0000-0000000000ab");
    check(
        "insert into typed values (1, 100.50, 'ab', 'high', '"
            + id
            + "', '2020-02-02', true, -0.0)",
        ends(where + "n = ?1", new BigDecimal("100.5000")),
        survives(where + "n = ?1", new BigDecimal("100.51")),
        ends(where + "id = ?1", new BigDecimal("1.0")),
        ends(where + "c = 'ab  '"),
        survives(where + "c = 'abc'"),
        ends(where + "m = 'high'"),
        survives(where + "m = 'low'"),
        ends(where + "u = ?1", id),
        survives(where + "u = ?1", new UUID(1, 1)),
        ends(where + "d = ?1", LocalDate.of(2020, 2, 2)),
        survives(where + "d = ?1", LocalDate.of(2020, 2, 3)),
        ends(where + "b"),
        survives(where + "b = false"),
        ends(where + "f = ?1", 0.0));
  }

  @Test
  void aResultFromBeforeItsAxisWasKeptIsNotProved() {
    App first = fleet.node();
    Fleet.publish(first, first.sql(BY_AUTHOR, 7));
    first.close();
    fleet.database.execute("update songs set title = 'new' where song_id = 3");
    redis.forEach("revisions", "redis.call('DEL', key)");
    fleet.node().sql(BY_AUTHOR, 7).assertMiss();
  }

  @Test
  void aTransactionThatWasOpenDuringTheFillEndsTheResult() throws SQLException {
    App first = fleet.node();
    first.sql(BY_AUTHOR, 3).cache();
    Fleet.awaitPublished(first, 1);
    try (Connection slow = fleet.database.begin()) {
      Database.execute(slow, "update songs set title = 'late' where song_id = 3");
      first.writeOutside("update songs set title = 'early' where song_id = 4");
      Fleet.publish(first, first.sql(BY_AUTHOR, 7));
      fleet.node().sql(BY_AUTHOR, 7).assertShared();
      slow.commit();
    }
    fleet.node().sql(BY_AUTHOR, 7).assertMiss();
  }

  @Test
  void aLaterMoveKeepsTheRevisionsOfOtherColumns() {
    App first = fleet.node();
    List<String> columns = List.of("title", "note", "plays");
    columns.forEach(
        column ->
            Fleet.publish(first, first.sql("select " + column + " from songs where song_id = 3")));
    columns.forEach(
        column -> first.sql("select " + column + " from songs where song_id = 3").cache());
    fleet.database.execute("update songs set title = 'new'");
    fleet.node().close();
    fleet.database.execute("update songs set note = 'new'");
    App last = fleet.node();
    last.sql("select title from songs where song_id = 3").assertMiss();
    last.sql("select note from songs where song_id = 3").assertMiss();
    last.sql("select plays from songs where song_id = 3").assertShared();
  }

  @Test
  void revisionsThatTheLogNoLongerReachesProveNothing() {
    App first = fleet.node();
    Fleet.publish(first, first.sql(BY_AUTHOR, 7));
    first.close();
    fleet.database.execute(
        "update songs set title = 'new' where song_id = 3",
        "update transparent_cache.state set trimmed = pg_current_snapshot()",
        "delete from transparent_cache.log where xid <> '0'");
    fleet.node().sql(BY_AUTHOR, 7).assertMiss();
  }

  private static Case ends(String sql, Object... values) {
    return new Case(false, sql, values);
  }

  private static Case survives(String sql, Object... values) {
    return new Case(true, sql, values);
  }

  /** The write comes while no node runs. */
  private void check(String write, Case... cases) {
    try (App first = fleet.node()) {
      // New triggers give a table a new fingerprint, so they come first.
      Stream.of(cases).forEach(one -> first.sql(one.sql(), one.values()).run());
      Stream.of(cases).forEach(one -> first.sql(one.sql(), one.values()).cache());
    }
    try (App witness = fleet.node()) {
      Stream.of(cases).forEach(one -> witness.sql(one.sql(), one.values()).assertShared());
    }
    fleet.database.execute(write);
    App late = fleet.node();
    for (Case one : cases) {
      assertThat(late.sql(one.sql(), one.values()).assertFresh().hit())
          .as(
              () ->
                  one.sql()
                      + " "
                      + Stream.of(one.values()).map(value -> "%.20s".formatted(value)).toList())
          .isEqualTo(one.survives());
    }
  }

  @Test
  void changesWhileNoNodeRunsEndWhatIsInRedis() throws Exception {
    List<String> changes =
        List.of(
            "truncate %s",
            "select transparent_cache.unwatch_table('%1$s'); update %1$s set v = 2;"
                + " select transparent_cache.watch_table('%1$s')",
            "alter table %1$s disable trigger user; update %1$s set v = 2;"
                + " alter table %1$s enable trigger user",
            "alter table %s alter v type int using v + 1",
            "insert into %s select 1, n from generate_series(1, 30000) n",
            "select transparent_cache.watch_table('%1$s'); update %1$s set v = 2");
    for (int i = 0; i <= changes.size(); i++) {
      fleet.database.execute("create table t" + i + " as select 1 k, 1 v");
    }
    App one = fleet.node();
    String last = "t" + changes.size();
    one.sql("select count(*) from " + last).cache();
    try (Connection slow = fleet.database.begin()) {
      Database.execute(slow, "update " + last + " set v = 2");
      for (int i = 0; i <= changes.size(); i++) {
        Fleet.publish(one, one.sql("select sum(v) from t" + i + " where k = ?1", 1));
      }
      one.close();
      slow.commit();
    }
    for (int i = 0; i < changes.size(); i++) {
      fleet.database.execute(changes.get(i).formatted("t" + i));
    }
    App late = fleet.node();
    for (int i = 0; i <= changes.size(); i++) {
      late.sql("select sum(v) from t" + i + " where k = ?1", 1).assertFresh();
    }
  }
}
