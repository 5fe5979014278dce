package dev.transparentcache.tests.upkeep;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Schemas, and changes to them, under which logged rows do not mean what they seem to. */
class DefinitionsTest {
  private static final String ENTRIES =
      """
      create type state as enum ('new', 'done');
      create table task (id int primary key, s state, n int);
      insert into task values (1, 'new', 1), (2, 'new', 1);
      create table entry (year int, month int, amount int) partition by list (year);
      create table entry_1 partition of entry for values in (1) partition by list (month);
      create table entry_1_1 partition of entry_1 for values in (1);
      create table entry_1_2 partition of entry_1 for values in (2);
      insert into entry values (1, 1, 100), (1, 2, 5);
      create table track (pos int primary key deferrable initially deferred, name text, shown boolean);
      insert into track values (1, 'one', true), (2, 'two', true), (3, 'draft', false)
      """;

  private final StatementPauses pauses = new StatementPauses();
  private App app;

  @BeforeEach
  void start() {
    app =
        App.with(ENTRIES)
            .option("keep_current", "always")
            .option("max_staleness", "0")
            .wrapDataSource(pauses::wrap)
            .start();
  }

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void aRowPassesThroughTheDeferredKeyOfAnother() {
    kept("select pos, name from track where shown order by pos")
        .isPatchedBy(
            "begin; update track set pos = 1 where name = 'draft'; update track set pos = 4, shown"
                + " = true where name = 'draft'; commit");
  }

  @Test
  void triggersThatWereEnabledAgainLogEachRowTwice() {
    showsOneMoment(
        "select count(*) c, sum(n) s from task",
        "alter table task disable trigger user; alter table task enable trigger user",
        "insert into task values (3, 'new', 5)");
  }

  @Test
  void aPartitionOfAPartitionIsDroppedAlongWithAnInsert() {
    showsOneMoment(
        "select sum(amount) from entry",
        "drop table entry_1_1",
        "insert into entry values (1, 2, 100)");
  }

  @Test
  void aLabelIsRenamedAlongWithAnUpdate() {
    showsOneMoment(
        "select id, s, n from task order by id",
        "alter type state rename value 'new' to 'open'",
        "update task set n = 2 where id = 1");
  }

  /** The read comes before the regular check of the catalog is due, unless the machine stalls. */
  private void showsOneMoment(String query, String... statements) {
    Read read = kept(query);
    try (Connection writer = app.database().begin();
        StatementPauses.Pause feed = holdAfterCheck()) {
      Database.execute(writer, statements);
      writer.commit();
      read.assertFresh();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private StatementPauses.Pause holdAfterCheck() {
    app.catchUp();
    return pauses.holdFeed(app);
  }

  private Read kept(String query) {
    Read read = app.sql(query);
    read.run();
    app.factory().getCache().evictAllRegions();
    return read.cache();
  }
}
