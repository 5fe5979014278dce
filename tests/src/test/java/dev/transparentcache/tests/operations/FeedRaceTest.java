package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.StatementPauses.COMMIT;
import static dev.transparentcache.tests.support.StatementPauses.DRAIN;
import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.outlastSchemaBound;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.StatementPauses.Pause;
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
  private final StatementPauses calls = new StatementPauses();
  @AutoClose private final App app = Shop.app().wrapDataSource(calls::wrap).start();
  private final Database database = app.database();
  private final Read shelf = Shop.shelf(app, 1);
  private final Read elsewhere = Shop.shelf(app, 2);

  @BeforeEach
  void leaveDrainingToCallers() {
    elsewhere.cache();
    calls.starveFeed(app);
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
  void aResultThatADrainOvertookIsNotKept(String alongside) {
    Background<Read.Answer> slow;
    try (Pause hold = calls.after("from item where shelf")) {
      slow = Background.call(shelf::run);
      hold.awaitReached();
      database.execute(Shop.RAISE, alongside);
      drain();
    }
    assertThat(slow.join().rows()).contains("[1, 10]");
    shelf.assertMiss();
  }

  @Test
  void aResultOlderThanTheRememberedChangesIsNotKept() {
    Background<Read.Answer> slow;
    try (Pause hold = calls.after("from item where shelf")) {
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
  void aDrainCountsFromWhenItBegan() {
    shelf.cache();
    outlastSchemaBound();
    Background<Read.Answer> drainer;
    try (Pause hold = calls.after(DRAIN)) {
      drainer = Background.call(elsewhere::run);
      hold.awaitReached();
      database.execute(Shop.RAISE);
      outlastStaleness();
    }
    assertThat(drainer.join().hit()).isTrue();
    shelf.assertMiss();
  }

  @Test
  void aStuckDrainHoldsUpNoCommitAndIsTakenOver() {
    shelf.cache();
    outlastStaleness();
    Background<Read.Answer> stuck;
    try (Pause hold = calls.after(DRAIN)) {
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
        read.assertFresh();
      }
    }
  }

  @Test
  void aSessionThatHasSeenACommitIsNotServedTheStateBeforeIt() {
    StatementPauses own = new StatementPauses();
    try (App patient =
        App.on(database).option("max_staleness", "10s").wrapDataSource(own::wrap).start()) {
      Read read = Shop.shelf(patient, 1).cache();
      own.starveFeed(patient);
      Background<Void> commit;
      try (Pause hold = own.after(COMMIT);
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
    long before = calls.countSucceeded(DRAIN);
    outlastStaleness();
    elsewhere.run();
    assertThat(calls.countSucceeded(DRAIN)).isGreaterThan(before);
  }
}
