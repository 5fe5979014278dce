package dev.transparentcache.tests.races;

import static dev.transparentcache.tests.support.App.execute;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Function;
import org.hibernate.StatelessSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads against commits that are under way, undone or out of order. */
class CommitRaceTest extends Race {
  @BeforeAll
  static void start() {
    app = builder().start();
  }

  @AfterAll
  static void close() {
    app.close();
  }

  @Test
  void aCommitSendsNothingOfTheCachesAndShowsOnceItReturns() {
    Read read = stock().cache();
    try (Pause feed = PAUSES.holdFeed(app)) {
      read.follows(
          "two commits",
          () -> {
            PAUSES.resetCounts();
            app.write("update review set stars = stars + 1");
            app.write(RESTOCK);
            assertThat(PAUSES.count("transparent_cache")).isZero();
          });
    }
  }

  @Test
  void aRollbackLeavesNothingAndEvictsNothing() {
    Read kept = stock().cache();
    Read filled = planned(app.sql("select stock + 0 from book where id = 1"));
    Load entity = Load.find(app, Book.class, 1).cache();
    app.factory().getCache().evictAllRegions();
    kept.cache();
    app.factory()
        .inSession(
            session -> {
              session.beginTransaction();
              execute(session, RESTOCK);
              assertThat(kept.run(session).rows()).containsExactly("[1]");
              assertThat(filled.run(session).rows()).containsExactly("[1]");
              assertThat(entity.run(session).text()).isEqualTo("1 a 1");
              session.getTransaction().rollback();
            });
    app.catchUp();
    kept.assertHit();
    filled.assertMiss();
    entity.assertMiss();
  }

  @Test
  void commitsInAnotherOrderThanTheirWrites() throws SQLException {
    Read first = stock().cache();
    Read second = app.sql("select stock from book where id = ?1", 2).cache();
    try (Connection early = app.database().begin()) {
      Database.execute(early, RESTOCK);
      second.follows("update book set stock = 1 where id = 2");
      first.assertHit();
      early.commit();
    }
    app.catchUp();
    assertThat(first.assertFresh().rows()).containsExactly("[1]");
  }

  @Test
  void aFillThatBeganAfterAWriteButBeforeItsCommit() throws SQLException {
    Read read = planned(stock());
    try (Connection writer = app.database().begin()) {
      Database.execute(writer, RESTOCK);
      app.writeOutside("update book set stock = 1 where id = 2");
      read.cache();
      writer.commit();
    }
    app.catchUp();
    assertThat(read.assertFresh().rows()).containsExactly("[1]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a query",
        "a load",
        "JDBC work",
        "JDBC work in a transaction",
        "a newer cached result"
      })
  void aSessionThatHasSeenACommitIsServedNothingOlder(String by) {
    Read newer = planned(app.sql("select stock + 0 from book where id = 1"));
    whileACommitHasNotReturned(
        () ->
            app.factory()
                .inSession(
                    session -> {
                      switch (by) {
                        case "a query" ->
                            assertThat(stock().uncached(session)).containsExactly("[1]");
                        case "a load" -> assertThat(session.find(Book.class, 1).stock).isEqualTo(1);
                        case "JDBC work" -> session.doWork(CommitRaceTest::assertRestocked);
                        case "JDBC work in a transaction" -> {
                          session.beginTransaction();
                          session.doWork(CommitRaceTest::assertRestocked);
                          session.getTransaction().commit();
                        }
                        default -> {
                          newer.run();
                          assertThat(newer.run(session).rows()).containsExactly("[1]");
                        }
                      }
                      assertThat(stock().run(session).rows()).containsExactly("[1]");
                    }));
  }

  @Test
  void norIsAStatelessSession() {
    Function<StatelessSession, Object> stock =
        session ->
            session
                .createNativeQuery("select stock from book where id = ?1", Object.class)
                .setParameter(1, 1)
                .setCacheable(true)
                .getSingleResult();
    whileACommitHasNotReturned(
        () ->
            app.factory()
                .inStatelessSession(
                    session -> {
                      session.beginTransaction();
                      session.doWork(CommitRaceTest::assertRestocked);
                      session.getTransaction().commit();
                      assertThat(stock.apply(session)).isEqualTo(1);
                    }));
  }

  private static void whileACommitHasNotReturned(Runnable reader) {
    stock().cache();
    try (Pause feed = PAUSES.holdFeed(app)) {
      stock().assertHit();
      PAUSES
          .after(StatementPauses.COMMIT)
          .interrupt(
              () -> {
                app.write(RESTOCK);
                return null;
              },
              reader);
    }
  }

  private static void assertRestocked(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery("select 1 from book where stock = 1")) {
      assertThat(rows.next()).isTrue();
    }
  }
}
