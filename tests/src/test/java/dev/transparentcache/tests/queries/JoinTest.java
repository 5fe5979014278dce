package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** An unrelated write to each table of a join leaves the hit in place, and a related one shows. */
class JoinTest {
  private final App app = Bookshop.app().start();

  @AfterEach
  void close() {
    app.close();
  }

  @Test
  void aConstantCarriedAcrossAnEqualityNeedsNoJoin() {
    app.sql(
            "select b.title, r.stars from book b join review r on r.book_id = b.id where b.id = ?1",
            1)
        .survives(
            "update book set title = 'x' where id = 3", "insert into review values (9, 3, 1, '')")
        .follows(
            "insert into review values (10, 1, 1, '')", "update book set title = 'x' where id = 1");
    assertThat(app.cache().shapes().get(0).watches())
        .hasSize(2)
        .allMatch(watch -> watch.joins().isEmpty());
  }

  @Test
  void filtersOnBothSides() {
    app.sql(
            "select b.title, r.body from book b, review r where r.book_id = b.id and b.genre = ?1"
                + " and r.stars = ?2",
            "rare",
            5)
        .survives(
            "insert into review values (9, 4, 5, '')",
            "insert into review values (10, 3, 1, '')",
            "update book set genre = 'rare' where id = 2")
        .follows(
            "insert into review values (11, 2, 5, '')",
            "update book set genre = 'rare' where id = 1");
  }

  @Test
  void threeTables() {
    app.sql(
            "select r.stars from author a join book b on b.author_id = a.id join review r on"
                + " r.book_id = b.id where a.country = ?1",
            "UK")
        .survives(
            "update review set stars = 1 where id = 3",
            "update book set author_id = 3 where id = 3",
            "update author set country = 'DE' where id = 2")
        .follows(
            "update review set stars = 1 where id = 1",
            "update book set author_id = 1 where id = 3",
            "update author set country = 'UK' where id = 3");
  }

  @Test
  void manyToMany() {
    app.sql(
            "select b.title from book b join book_tag bt on bt.book_id = b.id join tag t on t.id ="
                + " bt.tag_id where t.label = ?1",
            "classic")
        .survives(
            "update book set title = 'x' where id = 3",
            "insert into book_tag values (2, 2)",
            "update tag set label = 'ocean' where id = 2")
        .follows(
            "update book set title = 'x' where id = 1",
            "insert into book_tag values (4, 1)",
            "update tag set label = 'classic' where id = 2");
  }

  @Test
  void leftJoin() {
    app.sql(
            "select b.title, a.name from book b left join author a on a.id = b.author_id and"
                + " a.country <> 'XX' where b.id = ?1",
            1)
        .survives(
            "update author set name = 'x' where id = 2",
            "insert into author values (9, 'x', 'UK', '')",
            "update book set title = 'x' where id = 2")
        .follows(
            "update author set name = 'x' where id = 1",
            "update author set country = 'XX' where id = 1");
  }

  @Test
  void anAntiJoinFollowsARowThatFailsItsWhere() {
    app.sql(
            "select b.id from book b left join review r on r.book_id = b.id where r.id is null and"
                + " b.genre = 'novel'")
        .survives(
            "insert into review values (9, 4, 1, '')", "update book set genre = 'x' where id = 4")
        .follows("insert into review values (10, 2, 1, '')", "delete from review where id = 10");
  }

  @Test
  void rightAndFullJoins() {
    app.sql(
            "select b.title, a.name from book b right join author a on a.id = b.author_id where"
                + " a.country = 'FR'")
        .survives(
            "update book set title = 'x' where id = 1", "update author set name = 'x' where id = 1")
        .follows("delete from book where id = 3");
    app.sql(
            "select b.title, a.name from book b full join author a on a.id = b.author_id where b.id"
                + " is null")
        .survives("update book set notes = 'x'", "update author set bio = 'x'")
        .follows("update book set author_id = 2 where id = 5");
  }

  @Test
  void selfJoin() {
    app.sql(
            "select other.title from book b join book other on other.author_id = b.author_id where"
                + " b.id = ?1",
            1)
        .survives(
            "update book set title = 'x' where id = 3",
            "insert into book (id, author_id) values (9, 3)")
        .follows(
            "update book set title = 'x' where id = 2",
            "update book set author_id = 3 where id = 1");
  }

  @Test
  void usingAndBracketedJoins() {
    app.sql(
            "select stars, label from review join (book_tag join tag t on t.id = tag_id) using"
                + " (book_id) where book_id = ?1",
            1)
        .survives(
            "update review set stars = 1 where id = 3",
            "update tag set label = 'x' where id = 2",
            "insert into book_tag values (2, 1)")
        .follows("update tag set label = 'x' where id = 1");
  }

  @Test
  void stockLevelWithCompositeKeys() {
    app.writeOutside(
        "create table stock (w int, item int, quantity int, primary key (w, item))",
        "create table order_line (w int, d int, o int, n int, item int, primary key (w, d, o, n))",
        "insert into stock select w, i, 50 from generate_series(1, 2) w, generate_series(1, 5) i",
        "insert into order_line values (1, 1, 10, 1, 1), (1, 1, 11, 1, 2), (1, 2, 10, 1, 3), (2, 1,"
            + " 10, 1, 4)");
    app.sql(
            "select count(distinct s.item) from order_line l join stock s on s.w = l.w and s.item ="
                + " l.item where l.w = ?1 and l.d = ?2 and l.o >= ?3 and l.o < ?4 and s.quantity <"
                + " ?5",
            1,
            1,
            5,
            20,
            15)
        .survives(
            "update stock set quantity = 40",
            "update stock set quantity = 10 where w = 2 or item = 3",
            "insert into order_line values (1, 1, 12, 1, 5), (1, 1, 20, 1, 3)")
        .follows(
            "update stock set quantity = 10 where item = 1",
            "insert into order_line values (1, 1, 13, 1, 3)");
  }

  @Test
  void twoWritersWhoEachSeeOnlyTheirOwnHalf() throws SQLException {
    Read read =
        app.sql(
                "select r.id from book b join review r on r.book_id = b.id where b.genre = 'rare'"
                    + " and r.stars = 5")
            .cache();
    try (Connection first = app.database().begin();
        Connection second = app.database().begin()) {
      Database.execute(first, "insert into review values (9, 2, 5, '')");
      Database.execute(second, "update book set genre = 'rare' where id = 2");
      first.commit();
      second.commit();
    }
    app.catchUp();
    assertThat(read.assertFresh().rows()).containsExactly("[3]", "[9]");
  }

  @Test
  void bothSidesDeletedInOneTransaction() {
    app.sql(
            "select r.id from book b join review r on r.book_id = b.id where b.genre = ?1 and"
                + " r.stars = ?2",
            "rare",
            5)
        .follows("delete from book where id = 3");
  }

  @Test
  void aFanOutPastTheCapWidens() {
    app.writeOutside("insert into review select i, 4, 1, '' from generate_series(100, 5000) i");
    app.sql("select b.title from book b join review r on r.book_id = b.id where r.id = ?1", 4999)
        .follows("update book set title = 'x' where id = 4");
    assertThat(app.cache().health().counts().evictions())
        .containsEntry(TransparentCache.Cause.TABLE_CHANGED, 1L);
  }

  @Test
  void aLargeTableWithoutAnIndexIsNotScanned() {
    app.writeOutside(
        "create table sale (id int primary key, book_id int, filler char(900))",
        "insert into sale select i, 1, '' from generate_series(1, 12000) i");
    Read read =
        app.sql("select b.title from sale s join book b on b.id = s.book_id where s.id = ?1", 7)
            .follows("update book set title = 'x' where id = 1");
    assertThat(app.cache().health().counts().evictions())
        .containsEntry(TransparentCache.Cause.TABLE_CHANGED, 1L);
    assertThat(app.cache().shapes().get(0).reasons())
        .anyMatch(reason -> reason.contains("an index on [book_id] would help"));
    app.writeOutside("create index on sale (book_id)");
    read.survives("update book set title = 'y' where id = 2");
  }

  @Test
  void aTransactionThatHasWrittenKeepsItsHitsOnOtherTables() {
    Read tags = app.sql("select label from tag").cache();
    Read reviews = app.sql("select stars from review where book_id = 1").cache();
    app.factory()
        .inTransaction(
            session -> {
              session.createNativeMutationQuery("delete from author where id = 1").executeUpdate();
              assertThat(tags.run(session).hit()).isTrue();
              assertThat(reviews.run(session))
                  .as("after the cascade")
                  .isEqualTo(new Read.Answer(List.of(), false));
            });
    tags.assertHit();
    reviews.assertMiss();
  }
}
