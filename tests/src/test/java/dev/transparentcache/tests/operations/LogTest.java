package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.followsOutside;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The log's bounds. Time passes by moving the marks that the database keeps. */
class LogTest {
  private static final String AGE_MARK =
      "update transparent_cache.state set marked_at = marked_at - interval '36 seconds'";
  private static final String TRIM = AGE_MARK + "; select transparent_cache.trim_log()";
  private static final String FOUR_MINUTES_PASS =
      """
      select setval('transparent_cache.awake_until', last_value - 240) from transparent_cache.awake_until;
      update transparent_cache.state set awake_until = awake_until - 240
      """;
  private static final String HUNDRED_WRITES =
      "do $$ begin for i in 1..100 loop " + Shop.RAISE_ELSEWHERE + "; commit; end loop; end $$";

  private final StatementPauses calls = new StatementPauses();
  @AutoClose private final App app = Shop.app().wrapDataSource(calls::wrap).start();
  private final Database database = app.database();
  private final Read shelf = Shop.shelf(app, 1).cache();

  @Test
  void staysBoundedUnderSteadyLoadBesideAnOpenTransaction() throws SQLException {
    try (Connection open = database.begin()) {
      Database.execute(open, "set transaction isolation level repeatable read", Shop.RAISE);
      for (int round = 0; round < 5; round++) {
        app.writeOutside(HUNDRED_WRITES);
        app.writeOutside(TRIM);
        assertThat(Shop.logRows(database)).isEqualTo(100);
        shelf.assertHit();
      }
      open.commit();
    }
    // The row was written before the mark, and committed after it.
    database.execute(TRIM);
    outlastStaleness();
    shelf.assertMiss();
    assertThat(Shop.evictions(app, Cause.FLUSHED)).isZero();
    database.execute(TRIM);
    assertThat(Shop.logRows(database)).isZero();
  }

  @Test
  void aTrimSparesATransactionThatWasOpenAtTheMark() throws SQLException {
    calls.starveFeed(app);
    try (Connection open = database.begin()) {
      Database.execute(open, Shop.RAISE);
      database.execute(Shop.RAISE_ELSEWHERE, TRIM);
      outlastStaleness();
      shelf.assertHit();
      open.commit();
    }
    database.execute(TRIM);
    outlastStaleness();
    shelf.assertMiss();
  }

  @Test
  void nodesThatLiveOnlyForAMomentTrimItToo() {
    app.close();
    for (int round = 0; round < 3; round++) {
      database.execute(HUNDRED_WRITES, AGE_MARK);
      App.on(database).start().close();
      assertThat(Shop.logRows(database)).isEqualTo(100);
    }
  }

  @Test
  void stopsGrowingWhenEveryNodeHasStopped() {
    app.close();
    database.execute(
        HUNDRED_WRITES,
        FOUR_MINUTES_PASS,
        HUNDRED_WRITES,
        "truncate item",
        "insert into item values (1, 1, 1)");
    assertThat(Shop.logRows(database)).isEqualTo(100);
    try (App next = App.on(database).start()) {
      assertThat(Shop.logRows(database)).isZero();
      followsOutside(next, Shop.shelf(next, 1), Shop.RAISE);
    }
  }

  @Test
  void aHugeLogGoesInBatchesThatFitAStatementTimeout() {
    app.close();
    database.execute(
        FOUR_MINUTES_PASS,
        "insert into transparent_cache.log select (3 + n % 100)::text::xid8, 0, 0, '*' from"
            + " generate_series(1, 200000) n",
        "insert into transparent_cache.log select (1e12::bigint + n)::text::xid8, 0, 0, '*' from"
            + " generate_series(1, 10000) n",
        "select transparent_cache.send_heartbeat()");
    assertThat(Shop.logRows(database)).as("the rows after one heartbeat").isEqualTo(205_000);

    try (App next =
        App.on(database)
            .pool(pool -> pool.setConnectionInitSql("set statement_timeout = 500"))
            .start()) {
      Background.await("an empty log", () -> Shop.logRows(database) == 0);
      followsOutside(next, Shop.shelf(next, 1), Shop.RAISE);
    }
  }

  @Test
  void aNodeThatFellBehindTheTrimFlushes() {
    calls.starveFeed(app);
    database.execute(Shop.RAISE, TRIM, TRIM);
    assertThat(Shop.logRows(database)).isZero();
    outlastStaleness();
    shelf.assertMiss().assertHit();
    assertThat(Shop.evictions(app, Cause.FLUSHED)).isOne();
  }

  @Test
  void aNodeThatSleptAlongWithTheTriggersFlushes() {
    calls.starveFeed(app);
    database.execute(FOUR_MINUTES_PASS, Shop.RAISE);
    outlastStaleness();
    shelf.assertMiss();
    followsOutside(app, shelf, Shop.RAISE);
  }

  @Test
  void aTransactionThatWroteWhileTheTriggersSleptIsNotMissed() throws SQLException {
    app.close();
    database.execute(FOUR_MINUTES_PASS);
    try (Connection blind = database.begin()) {
      Database.execute(blind, Shop.RAISE);
      try (App next = App.on(database).start()) {
        Read read = Shop.shelf(next, 1).cache();
        blind.commit();
        assertThat(Shop.logRows(database)).isZero();
        outlastStaleness();
        read.assertMiss().survives(Shop.RAISE_ELSEWHERE);
      }
    }
  }

  @Test
  void aTransactionSeesWhatItWroteWhileTheTriggersSlept() {
    calls.starveFeed(app);
    database.execute(FOUR_MINUTES_PASS);
    app.factory()
        .inTransaction(
            session -> {
              session.createNativeMutationQuery(Shop.RAISE).executeUpdate();
              outlastStaleness();
              awaitHit(app, shelf);
              assertThat(shelf.run(session).rows()).contains("[1, 11]");
            });
    shelf.assertMiss();
  }
}
