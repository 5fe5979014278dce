package dev.transparentcache.tests.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** pgjdbc's settings change nothing, and it heals what it would heal without the cache. */
class DriverTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "prepareThreshold=-1",
        "prepareThreshold=0",
        "prepareThreshold=1",
        "preferQueryMode=simple",
        "preferQueryMode=extendedCacheEverything",
        "binaryTransfer=false",
        "stringtype=unspecified",
        "autosave=always&cleanupSavepoints=true",
        "autosave=conservative",
        "defaultRowFetchSize=1",
        "preparedStatementCacheQueries=0"
      })
  void everyModeCaches(String mode) {
    StatementPauses calls = new StatementPauses();
    try (App app = with(mode).wrapDataSource(calls::wrap).start()) {
      for (boolean inTransaction : List.of(false, true)) {
        Read read =
            app.sql(
                "select a.id, a.price as "
                    + (inTransaction ? "p" : "q")
                    + " from item a join item b on b.id = a.shelf where b.name = lower(?1)",
                "one");
        Read plain =
            app.sql(
                "select a.id, a.price as "
                    + (inTransaction ? "p" : "q")
                    + " from item a join item b on b.id = a.shelf where b.name = ?1",
                "one");
        for (int i = 0; i < 7; i++) {
          for (Read each : List.of(read, plain)) {
            assertThat(
                    (inTransaction ? app.factory().fromTransaction(each::run) : each.run()).rows())
                .isEqualTo(each.uncached());
          }
          plain.follows("its own write", () -> app.write(Shop.RAISE));
        }
        plain.survives(Shop.RAISE_ELSEWHERE).follows(Shop.RAISE);
      }
      assertThat(calls.failures()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "autosave=never",
        "autosave=conservative",
        "autosave=always",
        "prepareThreshold=-1"
      })
  void aWidenedColumnFailsNoSelect(String mode) {
    try (App app = with(mode).pool(pool -> pool.setMaximumPoolSize(1)).start()) {
      app.database().execute("alter table item alter name type varchar(10)");
      IntFunction<Read.Answer> miss =
          n -> {
            Read read = app.sql("select name from item where id > ?1", -n);
            return mode.matches(".*(conservative|always)")
                ? app.factory().fromTransaction(read::run)
                : read.run();
          };
      app.sql("select name from item where id > ?1", 0).cache();
      assertThat(IntStream.rangeClosed(1, 20).mapToObj(miss)).noneMatch(Read.Answer::hit);

      app.database().execute("alter table item alter name type varchar(20)");

      assertThat(miss.apply(21).rows()).hasSize(3);
    }
  }

  private static App.Builder with(String mode) {
    return Shop.app().pool(pool -> pool.setJdbcUrl(pool.getJdbcUrl() + "?" + mode));
  }
}
