package dev.transparentcache.tests.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Read;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** Changes that take a residual query. */
class RepairTest extends Store {
  private static final String BEST_SELLERS =
      "select b.id, b.title from Sale s join s.book b where b.genre = ?1 group by b.id, b.title"
          + " order by sum(s.quantity) desc, b.id";

  @Test
  void theTopGroupsOfAJoin() {
    app.hql(BEST_SELLERS, "crime")
        .page(0, 1)
        .isPatchedBy(
            "insert into sale (book_id, quantity) values (3, 100)",
            "delete from sale where book_id = 3")
        .isRepairedBy(
            "insert into sale (book_id, quantity) values (3, 100)",
            "update book set title = 'renamed' where id = 3",
            "update book set genre = 'crime' where id = 29; update sale set quantity = 9 where"
                + " book_id = 29")
        .survives("insert into sale (book_id, quantity) values (1, 100)");
  }

  @Test
  void groupsThatAreAJoinAwayAndMayBeNull() {
    app.hql("select b.genre, sum(s.quantity) from Sale s join s.book b group by b.genre")
        .isRepairedBy(
            "insert into sale (book_id, quantity) values (3, 5)",
            "update book set genre = null where id = 3",
            "insert into sale (book_id, quantity) values (3, 1)",
            "delete from sale where book_id = 3");
  }

  @Test
  void aDistinctCountOverAJoin() {
    app.hql(
            "select count(distinct b.id) from Sale s join s.book b where b.stock < ?1 and"
                + " s.quantity > 0",
            10)
        .isRepairedBy("update book set stock = 1 where id = 20")
        .isPatchedBy("delete from sale where book_id = 2");
  }

  @Test
  void aCountOverAJoin() {
    app.hql("select count(*) from Book b join b.author a where a.name like 'author%'")
        .isRepairedBy(
            "update author set name = 'gone' where id = 1",
            "insert into book (id, author_id) values (99, 2)");
  }

  @Test
  void distinctRowsOfAJoin() {
    app.hql("select distinct a.name from Book b join b.author a where b.stock < 3")
        .isRepairedBy(
            "update book set stock = 0 where id = 4", "update book set stock = 9 where id = 1");
  }

  @Test
  void rowsEnterAJoinAndAnOuterJoin() {
    app.hql(
            "select b.id, a.name from Book b left join b.author a where b.stock < 5 order by"
                + " a.name, b.id")
        .ordered()
        .isRepairedBy(
            "update book set stock = 1 where id = 20",
            "delete from author where id = 2",
            "insert into author values (2, 'back')");
  }

  @Test
  void conditionsOnJsonArraysAndText() {
    sql("select id, stock from book where (facts ->> 'pages')::int < ?1", 4)
        .isRepairedBy(
            "update book set facts = '{\"pages\": 1}' where id = 9",
            "update book set facts = '{}' where id = 1")
        .isPatchedBy("update book set stock = 0 where id = 9");
    sql("select count(*) from book where tags && array['t1']")
        .isRepairedBy("update book set tags = '{t1}' where id = 2");
    sql(
            "select title from book where to_tsvector('english', blurb) @@"
                + " plainto_tsquery('english', ?1) order by id limit 3",
            "storms")
        .isRepairedBy("update book set blurb = 'a storm' where id in (4, 7)");
  }

  @Test
  void postgresPlacesARowByItsCollation() {
    app.hql("select title from Book where stock > 0 order by title")
        .page(0, 3)
        .isRepairedBy(
            "insert into book (id, title, stock) values (99, 'ä', 1)",
            "update book set title = 'Z' where id = 26",
            "update book set title = 'A' where id = 20");
  }

  @Test
  void aValueTooLongForTheLog() {
    sql("select blurb from book where id = ?1", 1)
        .isRepairedBy(
            "update book set blurb = repeat('a', 3000) where id = 1",
            "update book set blurb = repeat('b', 3000) where id = 1")
        .isPatchedBy("update book set blurb = 'short' where id = 1");
  }

  @Test
  void otherAggregatesByGroup() {
    sql("select genre, string_agg(title, ',' order by id) from book group by genre order by 1")
        .isRepairedBy("update book set title = 'renamed' where id = 3");
  }

  @Test
  void aTransactionThatHasWrittenRepairsNothing() {
    Read best = app.hql(BEST_SELLERS, "crime").page(0, 1).cache();
    app.writeOutside("update book set title = 'renamed' where id = 30");
    long repairs = app.repairs();
    app.factory()
        .inTransaction(
            session -> {
              App.execute(session, "update alias set name = name");
              assertThat(best.run(session).rows()).isEqualTo(best.uncached(session));
            });
    assertThat(app.repairs()).isEqualTo(repairs);
    best.assertHit();
  }

  @Test
  void aRepairInsideATransactionLeavesItUsable() {
    Read ratios = sql("select id, 100 / stock ratio from book where id < 5").cache();
    app.writeOutside("update book set stock = 50 where id = 1");
    app.factory()
        .inTransaction(
            session -> {
              app.hql("select count(*) from Author").uncached(session);
              assertThat(ratios.run(session))
                  .isEqualTo(new Read.Answer(ratios.uncached(session), true));
            });
  }

  @Test
  void anErrorInARowBeyondThePageIsNotTheReaders() {
    app.writeOutside("update book set stock = 0 where id = 5");
    Read ratios = sql("select id, 100 / stock ratio from book order by id limit 2");
    app.factory()
        .inTransaction(
            session -> {
              app.hql("select count(*) from Author").uncached(session);
              assertThat(ratios.run(session).rows()).isEqualTo(ratios.uncached(session));
            });
    assertThat(app.cache().report()).contains("the cache's form of it failed with SQL state 22012");
  }

  @Test
  void simultaneousReadersShareOne() {
    Read best = app.hql(BEST_SELLERS, "crime").page(0, 1).cache();
    app.writeOutside("update book set title = 'renamed' where id = 30");
    AtomicReference<Background<Read.Answer>> follower = new AtomicReference<>();
    Read.Answer led =
        PAUSES
            .before(RESIDUAL)
            .interrupt(
                best::run,
                () -> {
                  follower.set(Background.call(best::run));
                  Background.await("the second reader to wait", follower.get()::isWaiting);
                });
    assertThat(follower.get().join())
        .isEqualTo(led)
        .isEqualTo(new Read.Answer(best.uncached(), true));
    assertThat(PAUSES.count(RESIDUAL)).isEqualTo(1);
  }
}
