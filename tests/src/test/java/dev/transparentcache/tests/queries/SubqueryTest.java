package dev.transparentcache.tests.queries;

import dev.transparentcache.tests.support.App;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Subqueries, views, common table expressions and set operations. */
class SubqueryTest {
  private final App app = Bookshop.app().start();

  @AfterEach
  void close() {
    app.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "exists (select 1 from review r where r.book_id = b.id and r.stars = 5)",
        "not exists (select * from review r where r.book_id = b.id and r.stars = 5)",
        "b.id in (select book_id from review where stars = 5)",
        "b.id = any (select book_id from review where stars = 5)",
        "(select count(*) from review r where r.book_id = b.id and r.stars = 5) > 0"
      })
  void inWhere(String test) {
    app.sql("select title from book b where genre = ?1 and " + test, "novel")
        .survives(
            "insert into review values (9, 4, 5, '')",
            "insert into review values (10, 2, 4, '')",
            "update book set title = 'x' where id = 3")
        .follows("insert into review values (11, 2, 5, '')", "delete from review where id = 1");
  }

  @Test
  void notInFollowsANullOfAnyRow() {
    app.sql(
            "select title from book where genre = 'novel' and id not in (select book_id from review"
                + " where stars = 5)")
        .survives(
            "insert into review values (9, 2, 4, '')", "update book set title = 'x' where id = 3")
        .follows("insert into review values (10, null, 5, '')");
  }

  @Test
  void notInIsJoinedWhereNeitherSideCanBeNull() {
    app.sql(
            "select title from book where genre = 'novel' and id not in (select book_id from"
                + " book_tag)")
        .survives("insert into book_tag values (4, 1)", "update book set title = 'x' where id = 3")
        .follows("insert into book_tag values (2, 1)");
  }

  @Test
  void scalarInTheSelectList() {
    app.sql(
            "select title, (select avg(stars) from review r where r.book_id = b.id) from book b"
                + " where id = ?1",
            1)
        .survives(
            "update review set stars = 1 where id = 3", "update book set title = 'x' where id = 3")
        .follows("update review set stars = 1 where id = 1");
  }

  @Test
  void aScalarBesideAnAggregateMattersEvenWithoutRows() {
    app.sql("select count(*), (select max(stars) from review) from book where id = -1")
        .follows("update review set stars = 9 where id = 4");
  }

  @Test
  void groupedInFrom() {
    app.sql(
            "select b.title, s.n from book b join (select book_id, count(*) n from review group by"
                + " book_id) s on s.book_id = b.id where b.genre = ?1 and s.n > 1",
            "novel")
        .survives(
            "insert into review values (9, 4, 1, '')", "update book set title = 'x' where id = 4")
        .follows("delete from review where id = 2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select id from book order by year limit 2",
        "select id from (select id, rank() over (order by year) r from book) ranked where r <= 2",
        "select distinct on (genre) id from book where id <> 1 order by genre, year"
      })
  void anOuterFilterDoesNotReachBeneathALimitOrWindow(String inner) {
    app.sql("select id from (" + inner + ") x where id = 2")
        .follows("update book set year = 1000, genre = 'novel' where id in (3, 4)");
  }

  @Test
  void lateral() {
    app.sql(
            "select b.id, best.stars from book b left join lateral (select stars from review r"
                + " where r.book_id = b.id order by stars desc limit 1) best on true where b.genre"
                + " = 'novel'")
        .survives(
            "update review set stars = 9 where id = 3", "update book set genre = 'x' where id = 3")
        .follows("update review set stars = 9 where id = 2");
  }

  @Test
  void views() {
    app.writeOutside(
        "create view cheap as select b.*, a.name from book b join author a on a.id = b.author_id"
            + " where b.price < 20 and b.genre in ('novel', 'travel') and b.title like '%a%'",
        "create view cheap_titles (key, heading) as select id, title, name, notes from cheap");
    app.sql("select heading, name from cheap_titles where key = ?1", 1)
        .survives(
            "update book set title = 'xa' where id = 2",
            "update author set name = 'x' where id = 2",
            "update book set notes = 'x', year = 1")
        .follows(
            "update author set name = 'x' where id = 1", "update book set price = 20 where id = 1");
    app.sql("select count(*) from cheap")
        .survives(
            "insert into book (id, author_id, title, genre, price) values (9, 1, 'a', 'rare', 1),"
                + " (10, 1, 'b', 'novel', 1)");
  }

  @Test
  void commonTableExpressions() {
    app.sql(
            "with good (b) as (select book_id from review where stars = 5), book as (select * from"
                + " book where genre = 'novel') select title from book join good on b = id")
        .survives(
            "insert into review values (9, 4, 5, '')",
            "update book set title = 'x' where id in (2, 3)")
        .follows("insert into review values (10, 2, 5, '')");
  }

  @Test
  void aRecursiveQueryIsWatchedByItsColumns() {
    app.writeOutside(
        "create table node (id int primary key, parent int, name text)",
        "insert into node values (1, null, ''), (2, 1, ''), (3, 2, '')");
    app.sql(
            "with recursive below (id) as (select id from node where id = ?1 union select n.id from"
                + " node n join below b on n.parent = b.id) select id from below where id > 2",
            1)
        .survives("update node set name = 'x'")
        .follows("update node set parent = null where id = 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"union all", "except", "intersect"})
  void setOperations(String operation) {
    app.sql(
            "select id from (select id from book where genre = 'novel' "
                + operation
                + " select book_id from review where stars = 5) x where id = ?1",
            2)
        .survives(
            "delete from review where id = 1",
            "update book set genre = 'novel' where id = 4",
            "insert into review values (9, 2, 1, '')")
        .follows("insert into review values (10, 2, 5, '')");
  }

  @Test
  void aLimitOnAUnionAppliesToAllOfIt() {
    app.sql(
            "select id from (select id from book union select id from tag order by id limit 2) x"
                + " where id = 2")
        .follows("insert into book (id) values (0)");
  }

  @Test
  void functionsAndValuesInFrom() {
    app.sql(
            "select b.title, n from book b, generate_series(1, b.year - 1814) n, (values (1), (2))"
                + " v (x) where b.id = 1 and x = n")
        .survives("update book set year = 1 where id = 2")
        .follows("update book set year = 1816 where id = 1");
  }

  @Test
  void aWholeRowReadsEveryColumn() {
    app.sql("select cast(to_jsonb(b) as text) from book b where id = 1")
        .survives("update book set notes = 'x' where id = 2")
        .follows("update book set notes = 'x' where id = 1");
  }
}
