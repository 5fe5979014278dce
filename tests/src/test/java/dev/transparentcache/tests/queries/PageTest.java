package dev.transparentcache.tests.queries;

import dev.transparentcache.tests.support.App;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.LocalDateTime;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A change that sorts after the last row of a full page does not evict it. */
class PageTest {
  private final App app = Bookshop.app().entities(Score.class).start();

  @Entity(name = "Score")
  static class Score {
    @Id int id;
    Integer points;
    String player;
    LocalDateTime played;
  }

  @BeforeEach
  void fill() {
    app.writeOutside(
        "insert into score (id, points, player, played) select i, i * 10, 'p' || i, timestamp"
            + " '2020-01-01' + i * interval '1 day' from generate_series(1, 9) i");
  }

  @AfterEach
  void close() {
    app.close();
  }

  @Test
  void sortColumnsThatAreNotSelected() {
    app.hql("select player from Score order by played desc")
        .page(0, 3)
        .survives(
            "update score set player = 'x' where id = 6",
            "update score set played = '2020-01-07 23:59' where id = 1",
            "delete from score where id = 2")
        .follows(
            "update score set played = '2020-01-08 00:01' where id = 1",
            "update score set player = 'x' where id = 9",
            "insert into score (id, player) values (20, 'null first')");
  }

  @Test
  void aTieWithTheLastRowIsDecidedByTheNextKey() {
    app.hql("select id from Score order by points, id desc")
        .page(0, 3)
        .survives("insert into score (id, points) values (0, 30)")
        .follows("insert into score (id, points) values (20, 30)");
  }

  @Test
  void aChangeBeforeTheOffsetShiftsThePage() {
    app.hql("select id from Score order by points")
        .page(3, 3)
        .survives("delete from score where id = 8")
        .follows("delete from score where id = 1");
  }

  @Test
  void aShortPageTakesAnyRow() {
    app.hql("select id from Score order by points")
        .page(7, 5)
        .follows(
            "insert into score (id, points) values (20, 1000)",
            "insert into score (id) values (21)");
  }

  @Test
  void nullsFirstAndLast() {
    app.hql("select id from Score order by points desc nulls last")
        .page(0, 2)
        .survives("insert into score (id) values (20)");
    app.hql("select id from Score order by points nulls first, id")
        .page(0, 2)
        .follows("insert into score (id) values (21)")
        .survives(
            "insert into score (id, points) values (22, -5)", "insert into score (id) values (23)")
        .follows("insert into score (id) values (19)");
  }

  @Test
  void keysetPaging() {
    app.sql(
            "select id, points from score where (points, id) > (?1, ?2) order by points, id limit"
                + " 2",
            30,
            3)
        .ordered()
        .survives(
            "delete from score where id in (2, 3)",
            "delete from score where id = 6",
            "insert into score (id, points) values (0, 30)")
        .follows("insert into score (id, points) values (20, 30)");
  }

  @Test
  void aNativeQueryWithMaxResults() {
    app.sql("select player, points from score order by points")
        .page(1, 2)
        .survives("delete from score where id = 4")
        .follows("delete from score where id = 1");
  }

  @Test
  void thePageEndReachesJoinedTables() {
    app.sql(
            "select b.year, a.name from book b join author a on a.id = b.author_id order by b.year"
                + " limit 2")
        .ordered()
        .survives(
            "update author set name = 'x' where id = 2", "update book set year = 1900 where id = 4")
        .follows("update author set name = 'x' where id = 1");
  }

  @Test
  void anExpressionBesideTheSortColumn() {
    app.hql("select upper(player) from Score order by points")
        .page(0, 2)
        .survives("delete from score where id = 3")
        .follows("delete from score where id = 2");
  }

  @Test
  void aCastThatGoesByTheNameOfItsColumnSortsAsTheCastDoes() {
    app.sql("select cast(points as text), points p from score order by points limit 2")
        .ordered()
        .follows("insert into score (id, points) values (20, 100)");
  }

  @Test
  void aSubqueryInFromAsHibernateWritesIt() {
    app.hql(
            "select d.n from (select points as points, count(*) as n from Score group by points) d"
                + " where d.points = ?1",
            10)
        .survives("delete from score where id = 3")
        .follows("update score set points = 10 where id = 2");
  }

  @Test
  void anAggregateOrderIsNotCutOff() {
    app.sql("select book_id from review group by book_id order by count(*) desc, book_id limit 1")
        .follows("insert into review select i, 4, 1, '' from generate_series(10, 12) i");
  }
}
