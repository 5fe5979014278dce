package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A statement of the cache's own gives what the select would. */
class OwnStatementsTest {

  @ParameterizedTest
  @CsvSource({
    "kept, sql, year",
    "kept, sql, year + 1",
    "kept, sql, sum(year)",
    "kept, hql, avg(year)",
    "keyed, sql, year",
    "keyed, hql, avg(year)"
  })
  void aMissThatWaitsForAMigrationReadsTheNewTypes(String mode, String language, String output)
      throws SQLException {
    try (App app = shop(mode, "").start();
        Connection migration = app.database().begin()) {
      IntFunction<Read> years =
          n ->
              language.equals("sql")
                  ? app.sql("select " + output + " from book where author_id = ?1", n)
                  : app.hql("select " + output + " from Book where author = ?1", n);
      years.apply(3).cache();
      Database.execute(migration, "alter table book alter year type numeric using year + 0.25");
      Background<Read.Answer> miss = Background.call(years.apply(1)::run);
      Background.await(
          "the miss to wait",
          () ->
              app.database()
                      .value(
                          "select pid from pg_stat_activity where datname = current_database()"
                              + " and wait_event_type = 'Lock' and query like '%author_id%'")
                  != null);
      migration.commit();

      assertThat(miss.join().rows()).isEqualTo(years.apply(1).uncached());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "kept"})
  void aNativeMissReadsAWidenedLetter(String mode) {
    try (App app = shop(mode, "").start()) {
      app.database().execute("alter table book add state varchar(1) default 'A'");
      IntFunction<Read> states = n -> app.sql("select state from book where author_id = ?1", n);
      states.apply(3).cache();
      app.database()
          .execute(
              "alter table book alter state type varchar(20);"
                  + " update book set state = 'SOLD' where author_id = 1");

      states.apply(1).assertFresh();
    }
  }

  @ParameterizedTest
  @CsvSource({"plain, 2", "reused, 2", "kept, 1"})
  void aRemainderOrRenewalReadsAWidenedLetter(String mode, int upTo) {
    try (App app = shop(mode, "").option("max_staleness", 0).start()) {
      app.database().execute("alter table book add state varchar(1) default 'A'");
      IntFunction<Read> states =
          n -> app.sql("select id, author_id, state from book where author_id <= ?1", n);
      states.apply(0).cache();
      states.apply(1).cache();
      app.database()
          .execute(
              "alter table book alter state type varchar(20);"
                  + " update book set state = 'SOLD' where author_id = "
                  + upTo);

      states.apply(upTo).assertFresh();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "keyed, prepareThreshold=5",
    "keyed, prepareThreshold=1&preferQueryMode=extendedCacheEverything",
    "keyed, prepareThreshold=-1",
    "keyed, autosave=always&cleanupSavepoints=true",
    "keyed, preferQueryMode=simple",
    "keyed, readOnlyMode=always&prepareThreshold=1",
    "kept, autosave=conservative&prepareThreshold=-1"
  })
  void pagesOutliveAMigrationUnderDriverSettings(String mode, String driver) {
    try (App app = shop(mode, driver).pool(pool -> pool.setMaximumPoolSize(1)).start()) {
      for (int n = 0; n < 16; n++) {
        if (n == 12) {
          app.database().execute("alter table book alter author_id type bigint");
        }
        Read page =
            app.hql("select title from Book where author > ?1 order by author, id", -n).page(1, 2);
        List<String> rows =
            n % 2 == 1
                ? page.run().rows()
                : app.factory()
                    .fromTransaction(
                        session -> {
                          app.sql("select 1").uncached(session);
                          return page.run(session).rows();
                        });
        assertThat(rows).isEqualTo(page.uncached());
      }
    }
  }

  private static App.Builder shop(String mode, String driver) {
    return Bookshop.mapped(driver)
        .option("keep_current", mode.equals("kept") ? "always" : "false")
        .option("reuse_rows", mode.equals("reused") ? "always" : "false")
        .signatures(mode.equals("keyed") ? "bloom" : "predicate");
  }
}
