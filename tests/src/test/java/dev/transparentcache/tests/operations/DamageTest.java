package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.followsSchema;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Someone has been at the schema transparent_cache while the application is up. */
class DamageTest {
  @AutoClose private final App app = Shop.app().start();
  private final Read shelf = Shop.shelf(app, 1);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "drop schema transparent_cache cascade",
        "alter schema transparent_cache rename to elsewhere",
        "drop table transparent_cache.log",
        "drop table transparent_cache.state",
        "drop view transparent_cache.watched; drop table transparent_cache.log",
        "truncate transparent_cache.needs, transparent_cache.sweep, transparent_cache.log,"
            + " transparent_cache.state",
        "drop sequence transparent_cache.noted",
        "drop sequence transparent_cache.awake_until",
        "alter table transparent_cache.log drop changed",
        "drop function transparent_cache.drain_log",
        "drop function transparent_cache.capture_1 cascade"
      })
  void writesSucceedAndTheCacheRepairsItself(String damage) {
    followsSchema(app, shelf, Shop.RAISE + ";" + damage + ";" + Shop.RAISE);
    followsOutside(app, shelf, Shop.RAISE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"truncate transparent_cache.log", "delete from transparent_cache.log"})
  void anEmptiedLogIsNoticed(String damage) {
    followsOutside(app, shelf, Shop.RAISE + ";" + damage, Shop.RAISE);
  }

  @Test
  void triggersThatWerePutToSleepAreNoticed() {
    followsOutside(
        app, shelf, "select setval('transparent_cache.awake_until', 1);" + Shop.RAISE, Shop.RAISE);
  }

  @Test
  void aFunctionThatOnlyNewQueriesNeedIsPutBack() {
    app.database().execute("drop function transparent_cache.render_capture");
    followsOutside(app, shelf, Shop.RAISE);
  }

  @Test
  void aWriterThatWaitedForTheLogSurvivesItsDrop() throws Exception {
    Database database = app.database();
    shelf.cache();
    try (Connection vandal = database.begin()) {
      Database.execute(vandal, "lock table transparent_cache.log");
      Background<String> write =
          Background.call(() -> database.value(Shop.RAISE + " returning price"));
      await(
          "the writer to wait",
          () ->
              database.value(
                      "select 1 from pg_stat_activity where wait_event_type = 'Lock' and query like"
                          + " 'update item%'")
                  != null);
      Database.execute(vandal, "drop table transparent_cache.log");
      vandal.commit();
      assertThat(write.join()).isEqualTo("11");
    }
    outlastStaleness();
    awaitHit(app, shelf);
  }
}
