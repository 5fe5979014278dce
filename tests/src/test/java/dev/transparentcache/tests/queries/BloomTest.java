package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bloom signatures, on values that only PostgreSQL can compare. */
class BloomTest {
  private static final String RANGE =
      "select name, note from person where name >= ?1 and name < ?2";

  private App app;

  @AfterEach
  void close() {
    app.close();
  }

  private void start(String mode, String index) {
    app =
        App.with(
                "create extension citext",
                "create table person (id uuid default gen_random_uuid(), part int default 1, name"
                    + " text collate \"en-x-icu\", email citext, team int, note text, primary key"
                    + " (id, part))",
                "create index on person " + index,
                "insert into person (name, email, team) select n, n || '@x', 1 from"
                    + " unnest(array['ada', 'Bob', 'cy', 'Dee', 'émile', 'Fay', 'gus', 'Xi', 'yan',"
                    + " 'Zoe', null]) n")
            .signatures(mode)
            .start();
  }

  private static String insert(String... names) {
    return "insert into person (name, email, team) select n, n || '@x', 1 from unnest(array['"
        + String.join("', '", names)
        + "']) n";
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"(name)", "(name desc)", "(name nulls first, team)", "(name desc nulls last)"})
  void anIcuRangeSurvivesAWriteFarOutsideIt(String index) {
    start("auto", index);
    app.sql(RANGE, "c", "f")
        .survives(
            insert("Yves"),
            "delete from person where name = 'Zoe'",
            "update person set note = 'x' where name in ('Bob', 'Fay')",
            "insert into person default values",
            "update person set team = 2",
            insert("Bob"))
        .follows(
            insert("Ève"),
            "update person set note = 'x' where name = 'Dee'",
            "update person set name = 'Cat' where name = 'yan'",
            "delete from person where name = 'cy'",
            insert("Dee"));
  }

  @Test
  void withoutAUsableIndexItWidensAndSaysWhy() {
    start("auto", "(name collate \"C\")");
    app.sql(RANGE, "c", "f").survives("update person set team = 2").follows(insert("Ève"));
    assertThat(app.cache().shapes().get(0).reasons())
        .anyMatch(reason -> reason.contains("an index on the column would help"));
  }

  @Test
  void predicateModeNeverUsesIt() {
    start("predicate", "(name)");
    Read read = app.sql(RANGE, "c", "f").cache();
    app.writeOutside(insert("Yves"));
    read.assertMiss();
  }

  @Test
  void tableModeWatchesWholeTables() {
    start("table", "(name)");
    Read read = app.sql("select name from person where team = 7").cache();
    app.writeOutside("update person set note = 'x' where name = 'ada'");
    read.assertMiss().follows("update person set team = 7 where name = 'ada'");
  }

  @Test
  void equalityOnCitext() {
    start("auto", "(email)");
    app.sql("select name from person where email = cast(?1 as citext)", "DEE@X")
        .survives(insert("Yves"), "update person set name = 'x' where name = 'cy'")
        .follows(insert("dee"));
    app.sql("select name from person where email in (?1, ?2)", "gus@x", "ada@x")
        .survives(insert("Zed"))
        .follows(insert("gus"));
  }

  @Test
  void aMultiColumnIndexWithMixedDirections() {
    start("auto", "(team desc, name)");
    app.sql(RANGE + " and team = ?3", "c", "f", 1)
        .survives("insert into person (name, team) values ('dan', 2)", insert("Yves"))
        .follows(insert("dan"), "update person set team = 1 where team = 2");
  }

  @Test
  void anEmptyRangeIsCached() {
    start("auto", "(name)");
    app.sql(RANGE, "m", "n").survives(insert("Abe"), insert("Zed")).follows(insert("Max"));
    app.sql(RANGE, "zz", "zzz").survives(insert("Abel")).follows(insert("zzb"));
  }

  @Test
  void anEmptyTableIsCached() {
    start("auto", "(name)");
    app.writeOutside("delete from person");
    app.sql(RANGE, "m", "n").follows(insert("Max"));
  }

  @Test
  void aRunOfAdjacentInsertsInOneBatch() {
    start("auto", "(name)");
    app.sql(RANGE, "m", "n").follows(insert("Hal", "Ian", "Max", "Sam", "Tom"));
    app.sql(RANGE, "p", "q").follows(insert("Max", "Oz", "Pam", "Ray", "Sam"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "delete from person where name in ('gus', 'Xi')",
        "insert into person (name) values ('Lee'), ('Ned')"
      })
  void neighboursChangedByAConcurrentTransaction(String nextDoor) throws SQLException {
    start("auto", "(name)");
    Read read = app.sql(RANGE, "m", "n").cache();
    try (Connection neighbour = app.database().begin();
        Connection inserter = app.database().begin()) {
      Database.execute(neighbour, nextDoor);
      Database.execute(inserter, insert("Max"));
      neighbour.commit();
      inserter.commit();
    }
    app.catchUp();
    assertThat(read.assertFresh().rows()).hasSize(1);
  }

  @Test
  void moreTiesThanAreReturned() {
    start("auto", "(name)");
    app.writeOutside(
        "insert into person (name) select n from unnest(array['gus', 'Xi']) n, generate_series(1,"
            + " 300)");
    app.sql(RANGE, "m", "n").survives(insert("gus")).follows(insert("Max"));
  }

  @Test
  void aRangePastTheCapWidens() {
    start("auto", "(name)");
    app.writeOutside("insert into person (name) select 'd' || i from generate_series(1, 1500) i");
    app.sql(RANGE, "c", "f").follows("update person set note = 'x' where name = 'd1499'");
    assertThat(app.cache().shapes().get(0).reasons())
        .anyMatch(reason -> reason.contains("more than 1000 rows"));
  }

  @Test
  void aPageInCollatedOrder() {
    start("auto", "(name)");
    app.sql("select name, note from person where name > ?1 order by name", "b")
        .page(1, 2)
        .survives(insert("Yves"), "update person set note = 'x' where name = 'Fay'")
        .follows(insert("Cal"));
    app.sql("select name from person where name < ?1 order by name desc limit 2", "y")
        .ordered()
        .survives(insert("Abe"))
        .follows(insert("Hal"));
  }

  @Test
  void aPageThatAnotherFilterThinsOutIsNotCutOff() {
    start("auto", "(name)");
    app.sql(
            "select name, note from person where name > ?1 and length(name) = 2 order by name limit"
                + " 2",
            "b")
        .ordered()
        .follows("update person set note = 'x' where name = 'Xi'");
  }
}
