package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.operations.Waits.awaitHit;
import static dev.transparentcache.tests.operations.Waits.outlastSchemaBound;
import static dev.transparentcache.tests.operations.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collections;
import org.hibernate.Session;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Orders of events that a feed could get wrong. Only the test's own threads drain. */
class FeedRaceTest {
  private final Tap tap = new Tap();
  @AutoClose private final App app = Shop.app().wrapDataSource(tap::wrap).start();
  private final Database database = app.database();
  private final Read shelf = Shop.shelf(app, 1);
  private final Read elsewhere = Shop.shelf(app, 2);

  @BeforeEach
  void leaveDrainingToCallers() {
    elsewhere.cache();
    tap.starveFeed(app);
  }

  @Test
  void aTransactionThatCommitsAfterALaterOneIsNotSkipped() throws SQLException {
    shelf.cache();
    try (Connection slow = database.begin()) {
      Database.execute(slow, Shop.RAISE);
      database.execute("insert into item values (9, 9)");
      drain();
      shelf.assertHit();
      slow.commit();
    }
    outlastStaleness();
    shelf.assertMiss();
  }

  @Test
  void aDrainInsideAWritingTransactionDoesNotSkipThatTransaction() {
    database.execute("create table other (id int)");
    Read other = app.sql("select id from other").cache();
    shelf.cache();
    app.factory()
        .inTransaction(
            session -> {
              session.createNativeMutationQuery(Shop.RAISE).executeUpdate();
              database.execute("insert into item values (9, 9)");
              outlastStaleness();
              assertThat(other.run(session).hit()).isTrue();
            });
    shelf.assertMiss();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"select 1", "update transparent_cache.state set trimmed = pg_current_snapshot()"})
  void aResultThatADrainOvertookIsNotKept(String alongside) throws Exception {
    Background<Read.Answer> slow;
    try (Tap.Hold hold = tap.holdAfter("from item where shelf")) {
      slow = Background.call(shelf::run);
      hold.awaitReached();
      database.execute(Shop.RAISE, alongside);
      drain();
    }
    assertThat(slow.join().rows()).contains("[1, 10]");
    shelf.assertMiss();
  }

  @Test
  void aResultOlderThanTheRememberedChangesIsNotKept() throws Exception {
    Background<Read.Answer> slow;
    try (Tap.Hold hold = tap.holdAfter("from item where shelf")) {
      slow = Background.call(shelf::run);
      hold.awaitReached();
      database.execute(
          Shop.RAISE, "insert into item select n, 9 from generate_series(1001, 2000) n");
      for (int i = 0; i < 2; i++) {
        drain();
        database.execute(
            Collections.nCopies(6, "update item set price = 0 where shelf = 9")
                .toArray(String[]::new));
      }
      drain();
    }
    assertThat(slow.join().rows()).contains("[1, 10]");
    shelf.assertMiss();
  }

  @Test
  void aDrainCountsFromWhenItBegan() throws Exception {
    shelf.cache();
    outlastSchemaBound();
    Background<Read.Answer> drainer;
    try (Tap.Hold hold = tap.holdAfter(Tap.DRAIN)) {
      drainer = Background.call(elsewhere::run);
      hold.awaitReached();
      database.execute(Shop.RAISE);
      outlastStaleness();
    }
    assertThat(drainer.join().hit()).isTrue();
    shelf.assertMiss();
  }

  @Test
  void aStuckDrainHoldsUpNoCommitAndIsTakenOver() throws Exception {
    shelf.cache();
    outlastStaleness();
    Background<Read.Answer> stuck;
    try (Tap.Hold hold = tap.holdAfter(Tap.DRAIN)) {
      stuck = Background.call(elsewhere::run);
      hold.awaitReached();
      app.write(Shop.RAISE);
      shelf.assertMiss();
      awaitHit(app, shelf);
      app.write(Shop.RAISE);
    }
    stuck.join();
    shelf.assertMiss();
  }

  @Test
  void aCommitThatCouldNotDrainStopsHits() {
    try (App patient = App.on(database).option("max_staleness", "10s").start()) {
      Read read = Shop.shelf(patient, 1);
      for (int i = 0; i < 5; i++) {
        read.cache();
        // Under auto-commit there is no moment after the commit in which to drain.
        patient
            .factory()
            .inSession(
                session -> session.doWork(connection -> Database.execute(connection, Shop.RAISE)));
        read.assertMiss();
      }
    }
  }

  @Test
  void aSessionThatHasSeenACommitIsNotServedTheStateBeforeIt() throws Exception {
    Tap own = new Tap();
    try (App patient =
        App.on(database).option("max_staleness", "10s").wrapDataSource(own::wrap).start()) {
      Read read = Shop.shelf(patient, 1).cache();
      own.starveFeed(patient);
      Background<Void> commit;
      try (Tap.Hold hold = own.holdAfter(Tap.COMMIT);
          Session session = patient.factory().openSession()) {
        outlastSchemaBound();
        read.assertHit();
        commit = Background.run(() -> patient.write(Shop.RAISE));
        hold.awaitReached();
        assertThat(read.uncached(session)).contains("[1, 11]");
        assertThat(read.run(session).rows()).contains("[1, 11]");
      }
      commit.join();
    }
  }

  /** A lookup that finds an entry after the lease has run out drains. */
  private void drain() {
    long before = tap.count(Tap.DRAIN);
    outlastStaleness();
    elsewhere.run();
    assertThat(tap.count(Tap.DRAIN)).isGreaterThan(before);
  }
}
