package dev.transparentcache.tests.races;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Two selects are the first on a table, and one installs the triggers while the other is planned.
 */
class FirstTriggersTest {

  /** The definition is half read, is read but for its capture, or is known. */
  @ParameterizedTest
  @CsvSource({
    "from pg_index i, 1, false",
    "describe_capture(, 1, false",
    "describe_capture(, 2, false",
    "describe_capture(, 1, true",
    "describe_capture(, 2, true"
  })
  void bothResultsSurviveTheNextCheckOfTheCatalog(
      String statement, int occurrence, boolean onTwoNodes) {
    StatementPauses pauses = new StatementPauses();
    try (App app =
            App.with(
                    "create table book (id int primary key, stock int)",
                    "insert into book values (1, 5)")
                .wrapDataSource(pauses::wrap)
                .start();
        App other = App.on(app.database()).start()) {
      Read overtaken = app.sql("select stock from book where id = ?1", 1);
      Read overtaking =
          (onTwoNodes ? other : app).sql("select stock + 1 from book where id = ?1", 1);
      pauses.before(statement, occurrence).interrupt(overtaken::run, overtaking::run);
      app.catchUp();
      overtaken.assertHit();
      overtaking.assertHit();
    }
  }
}
