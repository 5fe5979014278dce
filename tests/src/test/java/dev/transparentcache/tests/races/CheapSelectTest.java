package dev.transparentcache.tests.races;

import static dev.transparentcache.tests.support.StatementPauses.DRAIN;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** While commits are forecast, a select that is quicker than a drain runs instead of one. */
class CheapSelectTest {
  private static final String STOCK = "select stock from book where id = ?1";

  private final StatementPauses calls = new StatementPauses();
  private App app;
  private Read stock;

  @BeforeEach
  void startWithASlowDrain() {
    app =
        App.with(
                "create table book (id int primary key, genre text, stock int)",
                "insert into book values (1, 'a', 0), (2, 'b', 0), (3, 'b', 0)")
            .option("forecast_writes", "always")
            .option("keep_current", false)
            .option("max_staleness", "60s")
            .wrapDataSource(calls::wrap)
            .start();
    stock = app.sql(STOCK, 1).cache();
    app.sql("select stock from book where genre = ?1", "a").cache();
    calls.starveFeed(app);
    raise(3);
    Waits.outlastSchemaBound();
    calls.before(DRAIN).interrupt(stock::run, Waits::outlastSchemaBound);
  }

  @AfterEach
  void close() {
    app.close();
  }

  @Test
  void itsNewEntryIsAHitBeforeAnyDrainAndFollowsTheNextWrite() {
    withoutADrain(
        () -> {
          stock.cache();
          raise(1);
          stock.assertFresh();
          stock.assertHit();
          raise(1);
          stock.assertFresh();
        });
  }

  @Test
  void anEntryThatACommitHasOvertakenIsNotTakenToShowIt() {
    stock.assertHit();
    raise(1);
    calls.after("select stock from book").interrupt(stock::run, () -> raise(1));
    stock.assertFresh();
  }

  @Test
  void anEntryThatTheWriteDoesNotNameAwaitsTheDrainAndSurvivesIt() {
    Read byGenre = app.sql("select stock from book where genre = ?1", "a").cache();
    raise(2);
    byGenre.assertHit();
    stock.assertHit();
  }

  @Test
  void itTakesRowsOfOtherEntriesOnlyIfTheyAreReady() {
    Read list = app.sql("select id, stock from book where id < ?1", 3);
    withoutADrain(
        () -> {
          drain();
          app.factory().getCache().evictAllRegions();
          list.cache();
          calls.resetCounts();
          raise(3);
          stock.assertCovered();
          raise(1);
          app.sql(STOCK, 2).assertFresh();
          stock.assertFresh();
        });
  }

  private void drain() {
    stock.cache();
    Waits.outlastSchemaBound();
    stock.run();
  }

  /** Tries again, since a check of the catalog may fall due at any moment. */
  private void withoutADrain(Runnable story) {
    Background.await(
        "a run with no drain",
        () -> {
          calls.resetCounts();
          story.run();
          return calls.count(DRAIN) == 0;
        });
  }

  private void raise(int id) {
    app.factory()
        .inTransaction(
            session ->
                session
                    .createNativeMutationQuery("update book set stock = stock + 1 where id = ?1")
                    .setParameter(1, id)
                    .executeUpdate());
  }
}
