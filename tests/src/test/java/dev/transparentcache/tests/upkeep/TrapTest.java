package dev.transparentcache.tests.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which moving a result forward can go wrong. Each test fails without its guard. */
class TrapTest extends Store {
  private static final String SOLD =
      "select b.id, sum(s.quantity) from Book b left join Sale s on s.book = b group by b.id";
  private static final String RESTOCK = "update book set stock = stock + 1 where id = 1";

  @Test
  void aCommitBetweenTheProbeAndTheSelectIsCountedOnce() throws SQLException {
    Read total = planned(app.hql("select sum(stock) from Book"));
    try (Connection writer = app.database().begin()) {
      Database.execute(writer, RESTOCK, "lock table book");
      // A probe of its own needs no lock, and would have run by the time that the select waits.
      Background<Read.Answer> reader = Background.call(total::run);
      Database.execute(
          writer,
          """
          do $$ begin
            while not exists (select from pg_locks where relation = 'book'::regclass and not granted) loop
              perform pg_sleep(0.001);
            end loop;
          end $$; commit\
          """);
      reader.join();
    }
    app.catchUp();
    total.assertHit();
  }

  @Test
  void aCommitThatOvertakesTheFillBecomesItsBacklog() {
    Read total = planned(app.hql("select sum(stock) from Book"));
    PAUSES.after(BASIS).interrupt(total::run, () -> app.writeOutside(RESTOCK, RESTOCK));
    total.assertHit();
  }

  @Test
  void theEvictionApiCancelsABasisQuery() {
    Read total = planned(app.hql("select sum(stock) from Book"));
    PAUSES.after(BASIS).interrupt(total::run, app.factory().getCache()::evictAllRegions);
    total.assertMiss();
  }

  @Test
  void aCommitThatARepairSawIsNotCountedAgain() {
    Read totals = app.hql("select genre, sum(stock), min(stock) from Book group by genre").cache();
    app.writeOutside("delete from book where id = 3");
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      PAUSES
          .before(RESIDUAL)
          .interrupt(
              totals::run,
              () -> app.database().execute("update book set stock = stock + 1 where id = 9"));
    }
    app.catchUp();
    totals.assertHit();
  }

  @Test
  void aDrainThatWasTakenOverCountsNothingTwice() {
    Read total = app.hql("select sum(stock) from Book").cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      app.database().execute(RESTOCK);
      // The next reader drains.
      app.factory().getCache().evict(Book.class, 0);
      PAUSES
          .after(StatementPauses.DRAIN)
          .interrupt(
              total::run,
              () ->
                  Background.await(
                      "another reader to take the drain over", () -> total.run().hit()));
    }
    total.assertHit();
  }

  @Test
  void anInnerUpdateThatIsLoggedFirst() {
    app.writeOutside(
        """
        create function discount() returns trigger language plpgsql as $$ begin
          update book set stock = stock * 2 where id = new.id;
          return null;
        end $$;
        create trigger a_discount after update of price on book for each row execute function discount()\
        """);
    try {
      String change = "update book set price = price + 1, stock = stock + 1 where id = 2";
      Load.find(app, Book.class, 2).isPatchedBy(change);
      app.hql("select id, stock from Book order by stock desc")
          .page(0, 3)
          .isPatchedBy(change + ";" + change + ";" + change);
    } finally {
      app.writeOutside("drop function discount cascade");
    }
  }

  @Test
  void aStoredRowThatIsNotTheOldImageIsReadAgain() {
    Load book = Load.find(app, Book.class, 2).cache();
    app.writeOutside(
        "begin; update book set title = 'unlogged', stock = 7 where id = 2; delete from"
            + " transparent_cache.log where xid = pg_current_xact_id(); commit");
    book.isFreshAfter("update book set stock = 8 where id = 2");
  }

  @Test
  void aRowThatLeftAndCameBackMayHaveChangedUnheard() {
    app.hql("select title, stock from Book where stock < 4")
        .isPatchedBy(
            "update book set stock = 9 where id = 2; update book set title = 'meanwhile' where id ="
                + " 2; update book set stock = 2 where id = 2");
  }

  @Test
  void aRowThatWasBeyondThePageMayHaveOtherPartners() {
    app.writeOutside(
        "insert into author values (5, 'lone'); update book set author_id = 5 where id = 30");
    Read page =
        app.hql("select b.id, a.name from Book b join b.author a order by b.stock desc, b.id")
            .page(0, 3)
            .cache();
    app.writeOutside("update book set stock = 0 where id = 30");
    app.writeOutside("update author set name = 'renamed' where id = 5");
    page.isFreshAfter("update book set stock = 31 where id = 30");
  }

  @Test
  void aRowThatAFunctionMakesSeveralOfMovesWhole() {
    sql("select id, generate_series(1, 2) n from book order by stock, id limit 3")
        .cache()
        .isFreshAfter("update book set stock = 0 where id = 6");
  }

  @Test
  void partnersAreRememberedUntilTheyChange() {
    String sale = "insert into sale (book_id, quantity) values (1, 1)";
    Read sales =
        sql("select count(*) from sale s where exists (select 1 from book b where b.id = s.book_id"
                + " and b.genre = 'crime')")
            .survives(sale);
    PAUSES.resetCounts();
    sales.survives(sale);
    assertThat(PAUSES.countSucceeded("joint_rows")).isZero();
    sales.follows("update book set genre = 'crime' where id = 1", sale);
  }

  @Test
  void aResidualQueryShowsALaterTransactionWhole() {
    Read sold = app.hql(SOLD).cache();
    app.writeOutside("update sale set book_id = 2 where book_id = 1");
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      Read.Answer answer =
          PAUSES
              .before(RESIDUAL)
              .interrupt(
                  sold::run,
                  () -> app.database().execute("update sale set book_id = 20 where book_id = 2"));
      assertThat(answer).isEqualTo(new Read.Answer(sold.uncached(), true));
    }
  }

  @Test
  void aResidualQueryGivesWayToALaterChangeThatHasNoRows() {
    Read sold = app.hql(SOLD).cache();
    app.writeOutside("update sale set book_id = 2 where book_id = 1");
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      Read.Answer answer =
          PAUSES
              .before(RESIDUAL)
              .interrupt(
                  sold::run,
                  () ->
                      app.database()
                          .execute(
                              "insert into sale (book_id, quantity) select 1 + i % 30, 1 from"
                                  + " generate_series(1, 1500) i"));
      assertThat(answer.rows()).isEqualTo(sold.uncached());
    }
  }

  @Test
  void aResidualQueryDoesNotMixTwoTablesOfOneName() {
    Read names = sql("select id, upper(name) from author").cache();
    app.writeOutside("update author set name = 'renamed' where id = 1");
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app)) {
      Read.Answer answer =
          PAUSES
              .before(RESIDUAL)
              .interrupt(
                  names::run,
                  () ->
                      app.database()
                          .execute("alter table author alter name type text using name || '!'"));
      assertThat(answer.rows()).isEqualTo(names.uncached());
    }
  }

  @Test
  void aDrainHandsOverNoHalfOfATransaction() {
    Read pair =
        app.hql(
                "select b.price, a.name from Book b join b.author a where b.stock = 4 and a.name"
                    + " like 'a%'")
            .cache();
    List<String> before = pair.uncached();
    app.database()
        .execute(
            "update book set price = 0 where id = 4; update author set name = 'anon' where id = 1");
    // Each table's change is joined to the other's rows before it is matched.
    StatementPauses.Pause first = PAUSES.before("joint_rows");
    Background<Void> drain = Background.run(app::catchUp);
    first.awaitReached();
    try (StatementPauses.Pause second = PAUSES.before("joint_rows")) {
      first.close();
      second.awaitReached();
      assertThat(pair.run().rows()).isIn(before, pair.uncached());
    }
    drain.join();
    pair.assertHit();
  }

  @Test
  void jointTuplesFromSeveralStatesAreNotAddedUp() {
    app.hql(
            "select b.genre, sum(s.quantity) from Sale s join s.book b where b.stock < 5 group by"
                + " b.genre")
        .isRepairedBy(
            "begin; insert into sale (book_id, quantity) values (1, 7); update book set genre ="
                + " 'crime' where id = 1; update book set genre = 'travel' where id = 1; commit");
  }

  @Test
  void aGroupIsFoundThoughTheRowThatLedToItHasMovedOn() {
    Read sold =
        app.hql(
                "select b.genre, sum(s.quantity) from Sale s join s.book b where s.quantity > 0"
                    + " group by b.genre")
            .cache();
    app.writeOutside("delete from sale where book_id = 3");
    sold.isFreshAfter("update book set genre = 'travel' where id = 3");
  }

  @Test
  void aBucketIsNoProofOfAPartnerThatChangedWhileItWasEmpty() {
    Read sold =
        app.hql(
                "select b.title, sum(s.quantity) from Sale s join s.book b where s.quantity > 0 and"
                    + " b.stock < 5 group by b.id, b.title")
            .cache();
    app.writeOutside(
        "delete from sale where book_id = 3", "update book set title = 'renamed' where id = 3");
    sold.isFreshAfter("insert into sale (book_id, quantity) values (3, 1)");
  }

  @Test
  void aRowIsFoundThoughItsPartnerNoLongerLeadsToIt() {
    Read books =
        app.hql(
                "select b.id from Book b join b.author a where length(a.name) = 8 and a.name like"
                    + " '%1'")
            .cache();
    app.writeOutside(
        "update author set name = 'longer than 1' where id = 1",
        "update author set name = 'gone' where id = 1");
    books.isFreshAfter("update book set author_id = 2 where id = 4");
  }

  @Test
  void aReaderKeepsItsRowsWhileAnotherPatchesThem() {
    AtomicReference<Runnable> afterFirstRow = new AtomicReference<>(() -> {});
    Read stock =
        app.read(
                session ->
                    session
                        .createQuery(
                            "select stock from Book where id < 3 order by id", Object.class)
                        .setTupleTransformer(
                            (row, names) -> {
                              afterFirstRow.getAndSet(() -> {}).run();
                              return row[0];
                            }))
            .ordered()
            .cache();
    List<String> before = stock.uncached();
    afterFirstRow.set(() -> stock.isPatchedBy("update book set stock = 3 - stock where id < 3"));
    assertThat(stock.run()).isEqualTo(new Read.Answer(before, true));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select id, stock from book",
        "select id, stock from book order by author_id limit 12",
        "select id, stock from book order by stock * 0",
        "select id, stock % 100 s from book order by author_id",
        "select id, stock % 100 s from book order by genre limit 12",
        "select author_id, sum(stock) from book group by author_id order by count(*) > 0"
      })
  void rowsThatTieKeepTheirOrder(String query) {
    Read read = sql(query).ordered();
    List<String> ids = ids(read.run());
    for (String id : ids.subList(0, 3)) {
      app.writeOutside("update book set stock = stock + 1 where id = " + id);
      Read.Answer answer = read.run();
      assertThat(answer.hit()).isTrue();
      assertThat(ids(answer)).isEqualTo(ids);
    }
    app.writeOutside("insert into book (id, author_id, genre, stock) values (99, 1, 'a', 1)");
    assertThat(ids)
        .containsSubsequence(ids(read.run()).stream().filter(id -> !id.equals("99")).toList());
  }

  @Test
  void anEntryThatNobodyReadsIsDropped() {
    app.hql("select sum(quantity) from Sale").cache();
    assertThat(app.cache().health().counts().entries()).isEqualTo(1);
    for (int i = 0; i < 5; i++) {
      app.writeOutside("update sale set quantity = quantity + 1");
    }
    assertThat(app.cache().health().counts().entries()).isZero();
  }

  private static List<String> ids(Read.Answer answer) {
    return answer.rows().stream().map(row -> row.substring(1, row.indexOf(','))).toList();
  }

  private static Read planned(Read read) {
    read.cache();
    app.factory().getCache().evictAllRegions();
    return read;
  }

  @Test
  void aTransactionThatIsCloseToItsTimeoutRunsNoBasis() {
    Read page = sql("select id from book order by stock limit 1");
    for (int seconds : new int[] {3, 60}) {
      app.factory().getCache().evictAllRegions();
      PAUSES.resetCounts();
      try (Session session = app.factory().openSession()) {
        session.getTransaction().setTimeout(seconds);
        session.beginTransaction();
        assertThat(page.run(session).rows()).isEqualTo(page.uncached());
        session.getTransaction().commit();
      }
      assertThat(PAUSES.count(BASIS)).isEqualTo(seconds == 3 ? 0 : 1);
    }
  }

  @Test
  void aDeepPageOfLargeRowsRunsNoBasis() {
    app.writeOutside("update book set blurb = repeat('x', 50000)");
    sql("select id, blurb from book order by id limit 2 offset 25").cache();
    assertThat(PAUSES.count(BASIS)).isZero();
    sql("select id, blurb from book order by id limit 2 offset 1").cache();
    assertThat(PAUSES.count(BASIS)).isEqualTo(1);
  }
}
