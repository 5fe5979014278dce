package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.StatementPauses.CHECK;
import static dev.transparentcache.tests.support.StatementPauses.DRAIN;
import static dev.transparentcache.tests.support.Waits.outlastSchemaBound;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.CatalogCheck;
import dev.transparentcache.internal.postgres.ChangeLog;
import dev.transparentcache.internal.postgres.Exclusions;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The feed works only as often as reads need, and what it skips hides nothing. */
class QuietFeedTest {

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
    assertThat(calls.countSucceeded(CHECK)).as("checks in those drains").isGreaterThanOrEqualTo(5);
    assertThat(calls.countSucceeded("list_fingerprints(")).as("checks of their own").isZero();
  }

  @Test
  void aCheckReadsNothingWhileNoTransactionEnds() throws SQLException {
    try (Connection connection = database.connect()) {
      Link link = new Link(connection);
      Catalog catalog = new Catalog(Exclusions.NONE);
      Relation item = catalog.relation(link, List.of("public"), "item").orElseThrow();
      // The node's own heartbeat can come in between.
      List<Long> fingerprintsTaken = new ArrayList<>();
      for (int i = 0; i < 5; i++) {
        fingerprintsTaken.add(check(catalog));
      }
      assertThat(fingerprintsTaken).startsWith(1L).contains(0L);

      database.execute("alter table item add weight int");
      assertThat(check(catalog)).isOne();
      assertThat(item.isCurrent()).isFalse();
    }
  }

  /** Returns how often the server called list_fingerprints for it. */
  private long check(Catalog catalog) throws SQLException {
    try (Connection counted = database.connectAs(Database.SUPERUSER);
        Statement statement = counted.createStatement()) {
      counted.setAutoCommit(false);
      statement.execute("set track_functions = 'pl'");
      CatalogCheck check = catalog.beginCheck(true);
      ChangeLog.drain(new Link(counted), null, 1, check);
      catalog.finish(check, new Link(counted));
      ResultSet calls =
          statement.executeQuery(
              "select"
                  + " pg_stat_get_xact_function_calls('transparent_cache.list_fingerprints'::regproc)");
      calls.next();
      return calls.getLong(1);
    }
  }

  @Test
  void ddlIsSeenThoughItsCommitLeavesTheSnapshotAsItLookedFromInside() throws SQLException {
    database.execute(
        "create view shown as select id from item where shelf = 1", "create table other (id int)");
    Catalog catalog = new Catalog(Exclusions.NONE);
    // The older transaction holds the snapshot's xmin still, and the later one sets its xmax.
    try (Connection older = database.begin();
        Connection writer = database.begin()) {
      Relation view = catalog.relation(new Link(older), List.of("public"), "shown").orElseThrow();
      Database.execute(older, "select pg_current_xact_id()");
      Database.execute(writer, "insert into other values (1)");
      database.execute("select pg_current_xact_id()");
      CatalogCheck inside = catalog.beginCheck(true);
      ChangeLog.drain(new Link(writer), null, 1, inside);
      catalog.finish(inside, new Link(writer));
      Database.execute(
          writer, "create or replace view shown as select id from item where shelf = 2");
      writer.commit();

      check(catalog);
      assertThat(view.isCurrent()).isFalse();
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
}
