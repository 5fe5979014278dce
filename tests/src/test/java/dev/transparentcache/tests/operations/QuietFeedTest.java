package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.operations.Waits.outlastSchemaBound;
import static dev.transparentcache.tests.operations.Waits.outlastStaleness;
import static dev.transparentcache.tests.support.StatementPauses.DRAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.postgres.ChangeLog;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The feed works only as often as reads need, and what it skips hides nothing. */
class QuietFeedTest {
  private static final String CHECK = "?::text[]::name[])\nwhere";

  private final StatementPauses calls = new StatementPauses();
  @AutoClose private final App app = Shop.app().wrapDataSource(calls::wrap).start();
  private final Database database = app.database();
  private final Read shelf = Shop.shelf(app, 1);

  @Test
  void aSparseReadCostsOneStatement() {
    shelf.cache();
    Background.sleep(500);
    calls.resetCounts();

    for (int i = 0; i < 5; i++) {
      assertThat(shelf.run().hit()).isTrue();
      Background.sleep(300);
    }

    assertThat(calls.countSucceeded(DRAIN)).isBetween(5L, 8L);
    assertThat(calls.countSucceeded("list_fingerprints("))
        .as("checks, all of them in drains")
        .isPositive()
        .isEqualTo(calls.countSucceeded(CHECK));
  }

  @Test
  void aDrainReadsNothingWhileNoTransactionEnds() throws SQLException {
    try (Connection connection = database.connect()) {
      Link link = new Link(connection);
      Background.await(
          "a quiet server",
          () -> {
            try {
              ChangeLog.Batch first = ChangeLog.drain(link, null, null, 10, null);
              ChangeLog.Batch second =
                  ChangeLog.drain(link, first.header().cursor(), first.moment(), 10, null);
              database.execute(Shop.RAISE);
              assertThat(
                      ChangeLog.drain(link, first.header().cursor(), first.moment(), 10, null)
                          .header())
                  .isNotNull();
              return second.header() == null;
            } catch (SQLException e) {
              throw new IllegalStateException(e);
            }
          });
    }
  }

  @Test
  void aCommitIsSeenThoughItsSnapshotLooksAsItDidFromInside() throws SQLException {
    database.execute("create table other (id int)");
    Read other = app.sql("select id from other").cache();
    shelf.cache();
    calls.starveFeed(app);

    // The older transaction holds the snapshot's xmin still, and the later one has set its xmax.
    try (Connection older = database.begin()) {
      Database.execute(older, "select pg_current_xact_id()");
      app.factory()
          .inTransaction(
              session -> {
                App.execute(session, Shop.RAISE);
                database.execute("select pg_current_xact_id()");
                outlastStaleness();
                assertThat(other.run(session).hit()).isTrue();
              });
      shelf.assertMiss();
    }
  }

  @Test
  void aDefinitionThatIsLearntLateIsChecked() {
    database.execute("create view shown as select id, price from item where shelf = 1");
    Read shown = app.sql("select id, price from shown");
    shelf.cache();
    calls.starveFeed(app);

    try (Pause learning = calls.after("pg_get_viewdef")) {
      learning.interrupt(
          shown::run,
          () -> {
            database.execute(
                "create or replace view shown as select id, price from item where shelf = 2");
            outlastSchemaBound();
            shelf.assertHit();
          });
    }
    shown.run();
    shown.cache();
    app.write(Shop.RAISE_ELSEWHERE);
    shown.assertMiss();
  }

  @Test
  void aFillIsFollowedByACheckWithoutAnotherRead() {
    database.execute(
        "create table part (id int) partition by list (id); create table part1 partition of part"
            + " for values in (1)",
        "create table part2 as select 2 as id");
    Read all = app.sql("select id from part").cache();
    app.factory().getCache().evictAllRegions();
    Background.sleep(500);

    database.execute("alter table part attach partition part2 for values in (2)");
    calls.resetCounts();
    assertThat(all.run().rows()).containsExactly("[2]");
    Background.await("a check", () -> calls.countSucceeded(CHECK) > 0);
    database.execute("alter table part detach partition part2");
    outlastSchemaBound();

    all.assertMiss();
  }
}
