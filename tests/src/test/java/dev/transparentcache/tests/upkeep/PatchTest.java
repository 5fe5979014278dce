package dev.transparentcache.tests.upkeep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Changes that reach a reader with no SQL. */
class PatchTest extends Store {
  @Test
  void aColumnOfAnEntity() {
    Load.find(app, Book.class, 3)
        .isPatchedBy(
            "update book set price = 3.5 where id = 3",
            "update book set title = 'é', stock = null where id = 3");
  }

  @Test
  void anEntityThatIsDeletedIsNoLongerContained() {
    Load book =
        Load.find(app, Book.class, 3).isPatchedBy("update book set price = 3.5 where id = 3");
    assertThat(app.factory().getCache().contains(Book.class, 3)).isTrue();
    app.writeOutside("delete from book where id = 3");
    assertThat(app.factory().getCache().contains(Book.class, 3)).isFalse();
    book.assertFresh();
    assertThat(app.factory().getCache().contains(Book.class, 3)).isFalse();
  }

  @Test
  void aColumnOfAJoinedTable() {
    app.hql(
            "select b.title, b.author.name from Book b where b.genre = ?1 and b.stock > 2 order by"
                + " b.title",
            "crime")
        .ordered()
        .isPatchedBy(
            "update author set name = 'renamed' where id = 1",
            "delete from book where id = 6",
            "update book set genre = 'travel' where id = 9",
            "delete from author where id = 4");
  }

  @Test
  void rowsEnterAndLeaveAList() {
    app.hql(
            "from Book where stock between ?1 and ?2 and genre in (?3, ?4)",
            5,
            9,
            "crime",
            "travel")
        .isPatchedBy(
            "update book set stock = 7 where id = 30",
            "update book set stock = null where id = 6",
            "insert into book (id, genre, stock) values (99, 'crime', 5)",
            "delete from book where id = 8",
            "update book set id = 100 where id = 99")
        .survives(
            "update book set stock = 40 where id = 1",
            "update book set blurb = 'unread' where id = 5");
  }

  @Test
  void aKeyThatIsNotShownStillTellsTheRowsApart() {
    app.hql("select title from Book where stock < 4")
        .isPatchedBy(
            "update book set id = 77 where id = 2; update book set title = 'first' where id = 77",
            "update book set title = 'second' where id = 77");
  }

  @Test
  void collectionsWithAndWithoutAKey() {
    new Load(app, session -> session.find(Author.class, 1).books.toString())
        .isPatchedBy(
            "update book set author_id = 1 where id = 1",
            "update book set author_id = 2 where id = 4",
            "update book set price = 0 where id = 8");
    new Load(app, session -> session.find(Author.class, 1).aliases.stream().sorted().toList())
        .isPatchedBy(
            "insert into alias values (1, 'x')",
            "delete from alias where ctid = (select min(ctid) from alias where name = 'x')",
            "update alias set author_id = 1 where name = 'z'");
  }

  @Test
  void rowsEnterMoveInAndLeaveAPage() {
    app.hql("select id, price from Book order by price desc nulls last, id")
        .page(2, 4)
        .isPatchedBy(
            "update book set price = 27.5 where id = 1",
            "update book set price = 26.5 where id = 1",
            "update book set price = 99 where id = 2",
            "delete from book where id = 30",
            "update book set price = null where id = 28")
        .survives("update book set price = 4 where id = 3");
  }

  @Test
  void aRowMovesWithinThePageOfAJoin() {
    app.hql("select b, a.name from Book b left join b.author a order by b.stock desc, b.id")
        .page(0, 3)
        .isPatchedBy(
            "update book set stock = 99 where id = 25",
            "update book set stock = 26, title = 'moved' where id = 30")
        .isRepairedBy("update book set stock = 100 where id = 1");
  }

  @Test
  void aPageWhoseLimitHibernateAddsToANativeQuery() {
    sql("select id, stock from book order by stock desc, id")
        .page(1, 3)
        .isPatchedBy("update book set stock = 50 where id = 1", "delete from book where id = 29");
  }

  @Test
  void aPageThatRunsOutOfSpareRowsIsReadAgain() {
    app.hql("select id from Book order by stock")
        .page(0, 2)
        .isPatchedBy("delete from book where id <= 8")
        .isRunAgainAfter("delete from book where id = 9", "more rows left its page");
  }

  @Test
  void aPageByCollationKeepsItsRowsWhileTheyStayPut() {
    app.hql("select title, stock from Book where stock > 0 order by title")
        .page(0, 3)
        .isPatchedBy(
            "update book set stock = 5 where id = 26", "update book set stock = 0 where id = 26");
  }

  @Test
  void aggregates() {
    app.hql(
            "select count(*), count(stock), sum(stock), avg(stock), sum(price * stock), min(price),"
                + " max(stock) from Book where genre = ?1",
            "crime")
        .isPatchedBy(
            "insert into book (id, genre, price, stock) values (99, 'crime', 0.50, 7)",
            "update book set stock = null where id = 6",
            "update book set stock = 31 where id = 30",
            "delete from book where id = 9",
            "update book set genre = 'crime' where id = 4")
        .isRunAgainAfter("delete from book where id = 30", "its least or greatest value left");
  }

  @Test
  void aggregatesOfNoRows() {
    app.hql(
            "select count(*), sum(price), coalesce(sum(stock), 0), max(price) from Book where id >"
                + " 30")
        .isPatchedBy(
            "insert into book (id, price, stock) values (99, 1.250, 1)",
            "delete from book where id = 99",
            "insert into book (id, price) values (98, 2)");
  }

  @Test
  void groupsComeGoAndPassHaving() {
    app.hql(
            "select author.id, count(*), sum(stock) from Book group by author.id having count(*) >"
                + " 7 or min(stock) = 0 order by sum(stock) desc, 1")
        .ordered()
        .isPatchedBy(
            "update book set author_id = 1 where id = 9",
            "insert into book (id, stock) values (99, 0)",
            "update book set stock = 500 where id = 30",
            "delete from book where id = 99");
  }

  @Test
  void groupsSortedByACollation() {
    app.hql("select genre, count(*) from Book group by genre order by genre")
        .ordered()
        .isPatchedBy(
            "update book set genre = 'Poetry' where id = 3",
            "update book set genre = null where id = 6",
            "delete from book where genre = 'travel'")
        .isRunAgainAfter("update book set genre = 'drama' where id = 9", "a new group came");
  }

  @Test
  void distinctValues() {
    app.hql("select distinct genre from Book")
        .isPatchedBy(
            "update book set genre = 'drama' where id = 9", "delete from book where id = 9");
    app.hql("select count(distinct genre) from Book")
        .isPatchedBy("update book set genre = 'drama' where id = 6");
  }

  @Test
  void aSumKeepsPostgresScale() {
    app.hql("select genre, sum(price) from Book group by genre")
        .isPatchedBy("update book set price = 3.0001 where id = 3")
        .isRepairedBy("delete from book where id = 3");
  }

  @Test
  void averagesHavePostgresDigits() {
    Random random = new Random(1);
    Read totals = sql("select avg(price) a, sum(price) s, avg(stock) b from book where id > 30");
    for (int id = 31; id < 200; id++) {
      if (id % 6 == 0) {
        totals.isPatchedBy("delete from book where id > 30");
      }
      BigDecimal price =
          new BigDecimal(BigInteger.valueOf(random.nextLong() >> random.nextInt(64)), id / 6 % 24);
      totals.isPatchedBy(
          "insert into book (id, price, stock) values ("
              + id
              + ", "
              + price.toPlainString()
              + ", "
              + (random.nextInt() >> random.nextInt(32))
              + ")");
    }
  }

  @Test
  void anOverflowIsPostgresToReport() {
    Read total =
        app.hql("select sum(stock * stock) from Book")
            .isPatchedBy("update book set stock = 46340 where id = 1");
    app.writeOutside("update book set stock = 46341 where id = 1");
    assertThatThrownBy(total::run).rootCause().hasMessageContaining("integer out of range");
  }

  @Test
  void floatsAreNotSummed() {
    sql("select sum(weight) from book")
        .isRunAgainAfter(
            "update book set weight = 0.1 where id = 1",
            "Java cannot compute its aggregates exactly");
  }

  @Test
  void anOwnCommitShowsAtOnceAndAnOpenOneOnlyToItself() {
    Read total = app.hql("select sum(stock) from Book").cache();
    long patches = app.patches();
    List<String> before = total.uncached();
    app.factory()
        .inTransaction(
            session -> {
              App.execute(session, "update book set stock = 1000 where id = 1");
              assertThat(total.run(session).rows())
                  .isEqualTo(total.uncached(session))
                  .isNotEqualTo(before);
              assertThat(total.run().rows()).isEqualTo(before);
            });
    total.assertHit();
    assertThat(app.patches()).isEqualTo(patches + 1);
  }
}
