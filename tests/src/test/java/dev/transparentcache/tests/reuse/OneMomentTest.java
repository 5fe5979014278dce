package dev.transparentcache.tests.reuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.hibernate.exception.JDBCConnectionException;
import org.junit.jupiter.api.Test;

/**
 * An answer of several parts is that of one moment, and as fresh as any hit. Each test fails
 * without its guard.
 */
class OneMomentTest extends Market {
  private static final String STOCK = "select id, stock from Product where id in ?1";
  private static final String CHEAP = "select id, price from Product where price < ?1";
  private static final String TRANSFER =
      "update product set stock = stock + 1 where id = 1; update product set stock = stock - 1"
          + " where id = 2";

  @Test
  void aPartThatIsNewerThanTheLastDrain() {
    planned(hql(STOCK, List.of(2)), hql(STOCK, List.of(1, 2)));
    hql(STOCK, List.of(1)).cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      app.database().execute(TRANSFER);
      hql(STOCK, List.of(2)).run();
      hql(STOCK, List.of(1, 2)).assertFresh();
    }
  }

  @Test
  void aPartThatARepairHasMovedBeyondTheLastDrain() {
    try (App kept = builder().option("keep_current", "always").start()) {
      stock(kept);
      String shown = "select id, stock from Product where length(title) > 0 and id in ?1";
      Read both = kept.hql(shown, List.of(1, 2)).cache();
      forget(kept);
      kept.hql(shown, List.of(1)).cache();
      Read second = kept.hql(shown, List.of(2, 3, 4, 5, 6)).cache();
      kept.writeOutside("update product set title = 'renamed' where id = 2");
      try (StatementPauses.Pause feed = PAUSES.holdFeed(kept)) {
        kept.database().execute(TRANSFER);
        second.assertHit();
        both.assertFresh();
      }
    }
  }

  @Test
  void aRowMovesFromThePartIntoTheRemainder() {
    hql(CHEAP, 50).cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      Read.Answer answer =
          PAUSES
              .before(REMAINDER)
              .interrupt(
                  hql(CHEAP, 100)::run,
                  () -> app.database().execute("update product set price = 77 where id = 1"));
      assertThat(answer.rows()).isEqualTo(hql(CHEAP, 100).uncached());
    }
  }

  @Test
  void aTableIsRewrittenBetweenThePartAndTheRemainder() {
    hql(CHEAP, 50).cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      Read.Answer answer =
          PAUSES
              .before(REMAINDER)
              .interrupt(
                  hql(CHEAP, 100)::run,
                  () ->
                      app.database()
                          .execute("alter table product alter price type numeric using price + 1"));
      assertThat(answer.rows()).isEqualTo(hql(CHEAP, 100).uncached());
    }
  }

  @Test
  void aListAnswersNothingAfterItsTableWasRewritten() {
    hql(CHEAP, 100).cache();
    hql(CHEAP, 50)
        .assertCovered()
        .follows("alter table product alter price type numeric using price + 1");
    hql(CHEAP, 30).assertFresh();
  }

  @Test
  void aRemainderThatLosesItsConnectionLeavesNothingBehind() {
    hql(CHEAP, 50).cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app);
        Session session = app.factory().openSession()) {
      session.beginTransaction();
      Object backend =
          session.createNativeQuery("select pg_backend_pid()", Object.class).getSingleResult();
      assertThatThrownBy(
              () ->
                  PAUSES
                      .before(REMAINDER)
                      .interrupt(
                          () -> hql(CHEAP, 100).run(session),
                          () ->
                              app.database()
                                  .execute("select pg_terminate_backend(" + backend + ", 5000)")))
          .hasCauseInstanceOf(JDBCConnectionException.class);
    }
    hql(CHEAP, 100).assertCompleted();
  }

  @Test
  void aCommitThatOvertakesTheAnswerCancelsItsEntry() {
    hql(CHEAP, 100).cache();
    AtomicReference<Runnable> duringReplay =
        new AtomicReference<>(() -> app.writeOutside("update product set price = 77 where id = 1"));
    Read narrower =
        app.read(
            session ->
                session
                    .createQuery(CHEAP, Object.class)
                    .setParameter(1, 50)
                    .setTupleTransformer(
                        (row, names) -> {
                          duringReplay.getAndSet(() -> {}).run();
                          return row;
                        }));
    assertThat(narrower.run().hit()).isTrue();
    narrower.assertFresh();
  }

  @Test
  void anOwnCommitShowsAtOnce() {
    planned(hql("select count(*) from Product where price < 50"));
    hql(CHEAP, 100).cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      app.write("update product set price = 77 where id = 1");
      hql("select count(*) from Product where price < 50").assertFresh();
    }
  }

  @Test
  void aSessionThatHasSeenACommitThroughAListIsServedNothingOlder() {
    Read list = hql("select id, stock from Product where id < 9");
    Read part = hql("select id, stock from Product where id < 2");
    planned(list, part);
    Read older = hql("select sum(stock) from Product").cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app);
        Session session = app.factory().openSession()) {
      PAUSES
          .after(StatementPauses.COMMIT)
          .interrupt(
              () -> {
                app.write("update product set stock = 50 where id = 1");
                return null;
              },
              () -> {
                list.run();
                assertThat(part.run(session)).isEqualTo(new Read.Answer(List.of("[1, 50]"), true));
                assertThat(older.run(session).rows()).isEqualTo(older.uncached());
              });
    }
  }

  @Test
  void aTransactionSeesItsOwnWrites() {
    Read narrower = hql(CHEAP, 50);
    hql(CHEAP, 100).cache();
    app.factory()
        .inTransaction(
            session -> {
              App.execute(session, "update product set price = 77 where id = 1");
              assertThat(narrower.run(session).rows()).isEqualTo(narrower.uncached(session));
              session.getTransaction().markRollbackOnly();
            });
    narrower.assertCovered();
  }

  @Test
  void aNewReferenceLeadsToARowThatTheListLacks() {
    Load customerOfOrder =
        new Load(app, session -> session.find(Purchase.class, 4).customer.toString()).cache();
    forget(app);
    hql("select id, name from Customer").cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      app.database()
          .execute(
              "insert into customer values (99, 'new'); update purchase set customer_id = 99 where"
                  + " id = 4");
      customerOfOrder.assertFresh();
    }
  }

  @Test
  void transfersNeverShowInPart() {
    try (App busy =
        builder().option("reuse_rows", "always").option("max_staleness", "10ms").start()) {
      stock(busy);
      busy.writeOutside("update product set stock = 100");
      Background<Void> writer = Background.run(() -> transfer(busy));
      Random random = new Random(1);
      List<Integer> all = IntStream.rangeClosed(1, 8).boxed().toList();
      while (!writer.isDone()) {
        busy.factory().getCache().evictAllRegions();
        int split = 1 + random.nextInt(7);
        busy.hql(STOCK, all.subList(0, split)).run();
        busy.hql(STOCK, all.subList(Math.min(split + random.nextInt(2), 7), 8)).run();
        assertThat(
                busy.hql(STOCK, all).run().rows().stream()
                    .mapToInt(row -> Integer.parseInt(row.replaceAll(".* |]", "")))
                    .sum())
            .isEqualTo(800);
      }
      writer.join();
      assertThat(List.of(busy.reuses("covered"), busy.reuses("completed")))
          .allMatch(count -> count > 0);
    }
  }

  private static void transfer(App busy) {
    Random random = new Random(2);
    for (int i = 0; i < 150; i++) {
      busy.database()
          .execute(
              "update product set stock = stock + 1 where id = "
                  + (1 + random.nextInt(8))
                  + "; update product set stock = stock - 1 where id = "
                  + (1 + random.nextInt(8)));
    }
  }

  private static void planned(Read... reads) {
    for (Read read : reads) {
      read.cache();
      forget(app);
    }
  }
}
