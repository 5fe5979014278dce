package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each shape survives a write that does not concern it, and follows one that does. */
class SingleTableTest {
  private final App app = Bookshop.app().start();

  @AfterEach
  void close() {
    app.close();
  }

  @Test
  void equality() {
    app.sql("select title from book where genre = ?1", "novel")
        .survives(
            "update book set title = 'x' where id = 3",
            "insert into book (id, genre) values (9, 'rare')",
            "delete from book where id = 9")
        .follows(
            "update book set title = 'y' where id = 1",
            "update book set genre = 'novel' where id = 4",
            "delete from book where id = 2",
            "truncate book cascade");
  }

  @Test
  void anUnreadColumnOrAnUnchangedValueEvictsNothing() {
    app.sql("select title from book where id = ?1", 1)
        .survives("update book set notes = 'x'", "update book set title = title, id = id");
  }

  @Test
  void aCommitThroughTheFactoryShowsAtOnce() {
    app.sql("select title from book where id = ?1", 1)
        .follows("own write", () -> app.write("update book set title = 'y' where id = 1"));
  }

  @Test
  void ranges() {
    app.sql(
            "select id from book where year between ?1 and ?2 and price < ?3",
            1810,
            1820,
            new BigDecimal("11"))
        .survives(
            "update book set year = 1821 where id = 4", "update book set price = 11 where id = 2")
        .follows(
            "update book set year = 1820 where id = 4",
            "update book set price = 10.99 where id = 2");
  }

  @Test
  void listsAndArrays() {
    for (Read read :
        List.of(
            app.sql("select title from book where id in (?1, 3)", 1),
            app.sql("select title from book where id = any(?1)", (Object) new Integer[] {1, 3}))) {
      read.survives("update book set title = title || 'x' where id in (2, 4)")
          .follows("update book set title = title || 'x' where id = 3");
    }
  }

  @Test
  void nullsAndNegation() {
    app.sql(
            "select id, title from book where genre is null or not (genre <> 'rare' and year not in"
                + " (1817, 1900))")
        .survives(
            "update book set title = 'x' where id in (1, 4)",
            "update book set year = null where id = 1")
        .follows(
            "update book set title = 'x' where id = 5",
            "update book set title = 'x' where id = 2",
            "update book set genre = null where id = 4");
  }

  @Test
  void anOptionalParameterConfinesWhenItIsGiven() {
    app.sql("select title from book where (cast(?1 as text) is null or genre = ?1)", "rare")
        .survives("update book set title = 'x' where id = 1")
        .follows("update book set title = 'x' where id = 3");
  }

  @Test
  void aggregatesAndGroups() {
    app.sql(
            "select genre, count(*), sum(price) from book where year < 1850 group by genre having"
                + " count(*) > 0 order by 2")
        .survives("update book set price = 1 where id = 3", "update book set title = 'x'")
        .follows("update book set price = 1 where id = 1");
  }

  @Test
  void prefixLike() {
    app.sql("select id from book where title like ?1", "Per%")
        .survives(
            "update book set title = 'Pe' where id = 1",
            "update book set title = 'per' where id = 1")
        .follows("update book set title = 'Per' where id = 1");
  }

  @Test
  void caseInsensitiveSearch() {
    for (String test :
        List.of(
            "title ilike ?1",
            "upper(title) like upper(?1)",
            "lower(title) like lower(concat('%', ?1, '%'))")) {
      app.sql("select id from book where " + test, "%HOT%")
          .survives("update book set title = 'Cold café' where id = 1")
          .follows(
              "update book set title = 'sHoT' where id = 1",
              "update book set title = 'Emma' where id = 1");
    }
  }

  @Test
  void aLetterThatFoldsIntoAsciiIsNotRuledOut() {
    app.sql("select id from book where lower(notes collate \"und-x-icu\") = ?1", "k")
        .follows("update book set notes = U&'\\212A' where id = 1");
    app.writeOutside("alter table book alter notes type text collate \"und-x-icu\"");
    app.sql("select id from book where upper(notes) = ?1", "SS")
        .survives("update book set notes = 's' where id = 2")
        .follows("update book set notes = 'ß' where id = 2");
  }

  @Test
  void aValueTooLongForTheImageMatchesEverything() {
    app.sql("select id from book where notes like '%needle%'")
        .follows("update book set notes = repeat('hay', 100000) || 'needle' where id = 1");
  }

  @Test
  void twoColumnsOfARow() {
    app.sql("select title from book where cost > price")
        .survives("update book set title = 'x', cost = 6 where id = 1")
        .follows("update book set cost = 10.01 where id = 1");
  }

  @Test
  void twoRangesThatAreSelectiveOnlyTogether() {
    app.sql("select id from book where year between 1810 and 1820 and price between 9 and 11")
        .survives("insert into book (id, year, price) values (10, 1815, 50), (11, 1900, 10)")
        .follows("insert into book (id, year, price) values (12, 1820, 9)");
  }

  @Test
  void anExpressionIsWidenedToItsColumnsAndSaysSo() {
    app.sql("select id from book where year % 2 = 0 and genre = 'novel'")
        .survives("update book set price = 1", "update book set year = 2 where id = 3")
        .follows("update book set year = 2 where id = 1");
    assertThat(app.cache().shapes().get(0).reasons())
        .anyMatch(reason -> reason.contains("condition on year"));
  }

  @Test
  void syntaxThatJsqlparserRejectsAsItStands() {
    app.writeOutside("alter table book add extra jsonb, add value int, add \"top.x\" int");
    app.sql("select id from book where extra ->> 'k' = 'v' and value is null and \"top.x\" is null")
        .follows("update book set extra = '{\"k\": \"v\"}' where id = 1");
    app.sql(
            "select title, extract(year from date '2020-01-01' + interval '1' day) from book /* ?"
                + " */ where title <> $$it's$$ -- and id = 2\n"
                + " and id = 1")
        .survives("update book set title = 'x' where id = 2")
        .follows("update book set title = 'x' where id = 1");
  }
}
