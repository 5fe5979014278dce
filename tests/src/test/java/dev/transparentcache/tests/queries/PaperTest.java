package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import java.time.LocalDateTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The queries and cases of the paper, by its own numbers. */
class PaperTest {
  private static final String R5_AND_R6 =
      """
      create table r5 (pk int primary key, a1 int, a2 text);
      create table r6 (pk int primary key, fk int references r5, a3 int, a4 text);
      create index on r5 (a1);
      create index on r6 (a3);
      insert into r5 values (51, 1, ''), (52, 2, ''), (53, 5, ''), (54, 4, ''), (55, 3, ''), (56, 8, ''), (57, 9, '');
      insert into r6 values (61, 51, 1, ''), (62, 52, 2, ''), (63, 51, 3, ''), (64, 54, 5, ''), (65, 55, 1, ''), (66, 56, 8, ''), (67, 56, 9, '');
      """;

  @ParameterizedTest
  @ValueSource(strings = {"predicate", "bloom"})
  void q1AndQ5ARange(String mode) {
    try (App app = App.with(R5_AND_R6).signatures(mode).start()) {
      app.sql("select * from r5 where a1 between ?1 and ?2", 2, 4)
          .survives(
              "update r5 set a2 = 'x' where pk in (51, 53)", "update r5 set a1 = 10 where pk = 57")
          .follows("update r5 set a1 = 2 where pk = 51", "update r5 set a2 = 'x' where pk = 55");
      assertThat(app.cache().shapes().get(0).watches().get(0).index())
          .startsWith(mode.equals("bloom") ? "BF-Tree" : "Q-Tree");
    }
  }

  @Test
  void q2AJoinFilteredOnOneSide() {
    try (App app = App.with(R5_AND_R6).start()) {
      app.sql("select r6.*, a2 from r6, r5 where r6.fk = r5.pk and r5.a1 between ?1 and ?2", 2, 4)
          .survives("update r6 set a4 = 'x' where pk = 61", "update r5 set a2 = 'x' where pk = 51")
          .follows("update r6 set a4 = 'x' where pk = 62", "update r6 set fk = 54 where pk = 61");
    }
  }

  @Test
  void q4ASubstring() {
    try (App app = App.with(R5_AND_R6).start()) {
      app.sql("select * from r5 where a2 like '%hot%'")
          .survives("update r5 set a2 = 'So ho t, Hot' where pk = 51")
          .follows("update r5 set a2 = 'So hot!' where pk = 51");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"predicate", "bloom"})
  void q6AJoinFilteredOnBothSides(String mode) {
    try (App app = App.with(R5_AND_R6).signatures(mode).start()) {
      app.sql(
              "select r5.pk a, r6.pk b from r5, r6 where r6.fk = r5.pk and r5.a1 between 2 and 4"
                  + " and r6.a3 between 2 and 4")
          .survives("update r6 set a3 = 10 where pk = 67", "update r5 set a1 = 10 where pk = 57")
          .follows("update r6 set a3 = 4 where pk = 64");
    }
  }

  @Test
  void case1OneMethodDeletesFromManyTables() {
    try (App app = Bookshop.app().start()) {
      List<String> queries =
          List.of(
              "select title from book where id = ?1",
              "select stars from review where book_id = ?1",
              "select tag_id from book_tag where book_id = ?1");
      List<Read> deleted = queries.stream().map(sql -> app.sql(sql, 1).cache()).toList();
      List<Read> others = queries.stream().map(sql -> app.sql(sql, 3).cache()).toList();
      app.write(
          "delete from review where book_id = 1",
          "delete from book_tag where book_id = 1",
          "delete from book where id = 1");
      deleted.forEach(read -> assertThat(read.assertFresh().rows()).isEmpty());
      others.forEach(Read::assertHit);
    }
  }

  @Test
  void case2ACountWithManyPredicates() {
    try (App app =
        App.with(
                "create table message (id int primary key, from_id int, to_id int, subject text,"
                    + " sent timestamp, has_view int, state int)",
                "insert into message values (1, 1, 2, 'about lunch', '2020-01-01 12:00', 0, 1)")
            .start()) {
      app.sql(
              "select count(*) from message where from_id = ?1 and to_id = ?2 and subject like"
                  + " concat(concat('%', ?3), '%') and sent between ?4 and ?5 and has_view = 0 and"
                  + " state = 1",
              1, 2, "lunch", LocalDateTime.of(2020, 1, 1, 0, 0), LocalDateTime.of(2020, 1, 2, 0, 0))
          .survives(
              "insert into message values (2, 1, 3, 'lunch', '2020-01-01', 0, 1), (3, 1, 2,"
                  + " 'dinner', '2020-01-01', 0, 1), (4, 1, 2, 'lunch', '2020-01-03', 0, 1), (5, 1,"
                  + " 2, 'lunch', '2020-01-01', 1, 1)")
          .follows("update message set has_view = 0 where id = 5");
    }
  }

  @Test
  void case3ReadByNameAndWrittenById() {
    try (App app =
        App.with(
                "create table member (id int primary key, name text, avatar text)",
                "insert into member values (1, 'a', ''), (2, 'b', '')")
            .start()) {
      Read read = app.sql("select * from member where name = ?1 limit 1", "a").cache();
      app.write("update member set avatar = 'x' where id = 2");
      read.assertHit()
          .follows(
              "its own avatar", () -> app.write("update member set avatar = 'x' where id = 1"));
    }
  }
}
