package dev.transparentcache.tests.races;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Two selects are the first on a table, and one installs the triggers while the other is planned.
 */
class FirstTriggersTest {
  private static final String CAPTURE = "describe_capture(";

  /** The definition is half read, is read but for its capture, and is known. */
  static Stream<Arguments> moments() {
    return Stream.of(
        Arguments.of("from pg_index i", 1), Arguments.of(CAPTURE, 1), Arguments.of(CAPTURE, 2));
  }

  @ParameterizedTest
  @MethodSource("moments")
  void bothResultsSurviveTheNextCheckOfTheCatalog(String statement, int occurrence) {
    StatementPauses pauses = new StatementPauses();
    try (App app =
        App.with(
                "create table book (id int primary key, stock int)",
                "insert into book values (1, 5)")
            .wrapDataSource(pauses::wrap)
            .start()) {
      Read overtaken = app.sql("select stock from book where id = ?1", 1);
      Read overtaking = app.sql("select stock + 1 from book where id = ?1", 1);
      pauses.before(statement, occurrence).interrupt(overtaken::run, overtaking::run);
      app.catchUp();
      overtaken.assertHit();
      overtaking.assertHit();
    }
  }
}
