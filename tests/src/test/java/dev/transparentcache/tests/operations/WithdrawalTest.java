package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.followsOutside;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.logging.Level;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The cache leaves a table alone that costs more than it saves. */
class WithdrawalTest {
  private static final String REASON = "cost more time than it saved";
  private static final String CHURN = "update item set price = price + 1 where id > 100";

  @AutoClose private final Warnings log = new Warnings();

  @Test
  void itSaysSoStopsTheCaptureAndComesBackForAComputedValue() {
    try (App app = shop().option("unwatch_after", "2s").start()) {
      Database database = app.database();
      Read calm = app.sql("select id from calm").cache();
      Read shelf = Shop.shelf(app, 1).cache();
      database.execute(
          "select transparent_cache.review_tables(array['item'::regclass::oid], '1 hour', '{}',"
              + " '{}')");

      churnUntilWithdrawn(app, shelf, calm);

      shelf.assertNeverCached(REASON);
      assertThat(log.at(Level.INFO))
          .anyMatch(line -> line.contains("withdraws from public.item for 2 minutes"));
      Background.await(
          "the triggers to go", () -> calm.run().hit() && triggersOnItem(database) == 0);
      app.catchUp();
      app.write(Shop.RAISE);
      shelf.assertNeverCached(REASON).assertFresh();
      assertThat(triggersOnItem(database)).isZero();

      assertThat(app.cache().compute("shelf", () -> shelf.run().rows()))
          .isEqualTo(shelf.uncached());
      followsOutside(app, shelf, Shop.RAISE);
      assertThat(app.cache().health().status()).doesNotContain(REASON);
    }
  }

  @Test
  void withValidateItLeavesTheTriggersAloneAndComesBackFresh() {
    try (App installing = shop().start()) {
      installing.database().execute("select transparent_cache.watch_table('item')");
      try (App app =
          App.on(installing.database())
              .option("install", "validate")
              .option("unwatch_after", "2s")
              .start()) {
        Read shelf = Shop.shelf(app, 1).cache();
        int triggers = triggersOnItem(app.database());
        // Triggers that stay are not charged, so the loss must come from fills.
        Background.await(
            "the withdrawal",
            () -> {
              app.write(CHURN);
              for (int id = 101; id < 151; id++) {
                app.sql("select price from item where id = ?1", id).run();
              }
              return app.cache().health().status().contains("Withdrawn from public.item,");
            });
        shelf.assertNeverCached(REASON);
        app.writeOutside(Shop.RAISE);

        assertThat(app.cache().compute("shelf", () -> shelf.run().rows()))
            .isEqualTo(shelf.uncached());
        shelf.follows(Shop.RAISE);
        assertThat(triggersOnItem(app.database())).isEqualTo(triggers).isPositive();
      }
    }
  }

  @Test
  @Tag("slow")
  void anotherNodeThatNeedsTheTableKeepsItsTriggersAndEntries() {
    try (App losing = shop().start();
        App other = App.on(losing.database()).option("withdraw", false).start()) {
      Read kept = Shop.shelf(other, 1).cache();
      Read shelf = Shop.shelf(losing, 1).cache();
      String lapsesSoon =
          "select count(*) from transparent_cache.needs where until < now() + interval '1 minute'";
      churnUntilWithdrawn(losing, shelf, kept);

      Background.await("the release", () -> losing.database().value(lapsesSoon).equals("1"));
      Background.await(
          "the other node's answer",
          () -> {
            kept.run();
            return losing.database().value(lapsesSoon.replace('<', '>')).equals("1");
          });

      assertThat(other.cache().health().status()).doesNotContain(REASON);
      assertThat(other.cache().health().counts().misses()).isEqualTo(1);
      kept.follows(Shop.RAISE);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void captureStopsBesideAWriterAndStartsOnlyAfterIt(boolean partitioned) throws SQLException {
    try (App app =
            App.with(
                    "create table t (id int, v int)"
                        + (partitioned
                            ? " partition by list (id); create table leaf partition of t default"
                            : ""),
                    "insert into t values (1, 0), (2, 0)")
                .start();
        Connection writer = app.database().begin()) {
      Database database = app.database();
      Read read = app.sql("select v from t where id = ?1", 1).cache();
      String fingerprint =
          "select fingerprint from transparent_cache.list_fingerprints(array['t'::regclass::oid],"
              + " '{}')";
      String before = database.value(fingerprint);
      Database.execute(writer, "update t set v = 1 where id = 2");

      assertThat(database.value("select transparent_cache.try_unwatch('t')")).isEqualTo("busy");
      read.run();
      app.catchUp();

      Database.execute(writer, "update t set v = 1 where id = 1");
      read.assertNeverCached("no transaction is writing it");
      writer.commit();
      assertThat(database.value("select count(*) from transparent_cache.log where kind = 'U'"))
          .isEqualTo("1");
      followsOutside(app, read, "update t set v = 2");
      assertThat(database.value(fingerprint))
          .as("what a node that slept through it all would find")
          .isNotEqualTo(before);
    }
  }

  private static App.Builder shop() {
    return App.with(
        Shop.SCHEMA,
        "insert into item (id, shelf, price) select n, 99, 0 from generate_series(101, 1000) n",
        "create table calm (id int)");
  }

  private static void churnUntilWithdrawn(App app, Read loser, Read bystander) {
    Background.await(
        "the withdrawal",
        () -> {
          app.write(CHURN);
          loser.assertFresh();
          bystander.assertFresh();
          return app.cache().health().status().contains("Withdrawn from public.item,");
        });
  }

  private static int triggersOnItem(Database database) {
    return Integer.parseInt(
        database.value("select count(*) from pg_trigger where tgrelid = 'item'::regclass"));
  }
}
