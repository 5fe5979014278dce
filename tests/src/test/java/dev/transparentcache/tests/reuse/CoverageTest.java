package dev.transparentcache.tests.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Selects that are answered wholly from the rows of others, and those that only seem as if they
 * could be.
 */
class CoverageTest extends Market {
  private static final String KIDS = "from Product where subject = 'KIDS'";

  @ParameterizedTest
  @ValueSource(
      strings = {
        KIDS + " and price < 50",
        KIDS + " and price between 20 and 60 and stock is not null",
        KIDS + " and (stock < 2 or price > 150)",
        KIDS + " and not (stock in (1, 2))",
        KIDS + " and title like 'D%'",
        KIDS + " and price > 1000",
        KIDS + " and id = 2",
        KIDS + " order by stock desc nulls last, price",
        KIDS + " order by price desc limit 3 offset 2",
        KIDS + " order by price limit 3 offset 30",
        "select title, price " + KIDS,
        "select count(*) " + KIDS,
        "select count(stock) " + KIDS + " and price >= 100",
        "select count(*) " + KIDS + " and price < 0",
        "select title from Product where id = 7",
        "select title from Product where id in (7, 9) and price > 40"
      })
  void aListAnswersAStatementThatHasNeverRun(String narrower) {
    hql("select id, subject, title, price, stock, facts " + KIDS).cache();
    hql(narrower).assertCovered().assertHit();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select sum(price), avg(stock), min(price), max(stock) " + KIDS + " and price < ?1",
        "select stock, count(*) "
            + KIDS
            + " and price < ?1 group by stock having count(*) > 1 order by stock",
        "select distinct stock " + KIDS + " and price < ?1 order by stock desc",
        "select id, price * 2 + stock " + KIDS + " and price < ?1"
      })
  void otherComputationsAreAnsweredOncePostgresHasAcceptedThem(String computed) {
    hql(KIDS).cache();
    hql(computed, 100).assertMiss();
    hql(computed, 150).assertCovered();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select id, price from Product where price <= 50",
        "select id, price from Product where price >= 10 and price < 50 order by price limit 30",
        "select id, price from Product where price < 50 or price is null order by id limit 30",
        "select id, stock from Product where price > 10 and price < 40",
        "select id from Product where price > 10 and price < 40 and stock = 3",
        "select id from Product where price > 10 and price < 40 order by stock, id",
        "select count(*) from Product where price > 10 and price <= 50",
        "select count(*) from Product where price <> 20"
      })
  void whatIsJustNotContainedMisses(String wider) {
    hql("select id, price from Product where price > 10 and price < 50").cache();
    hql(wider).assertMiss();
  }

  @Test
  void whatOnlyPostgresEvaluatesMissesUnlessTheListHasItToo() {
    hql(KIDS + " and length(title) = 3 order by title").cache();
    hql(KIDS + " and length(title) = 3 and price < 150 order by title limit 4").assertCovered();
    hql(KIDS + " and length(title) = 3 order by title desc").assertMiss();
    hql(KIDS + " and length(title) = 3 and title > 'k'").assertMiss();
    hql(KIDS + " and length(title) = 2").assertMiss();
  }

  @Test
  void aPageCoversOnlyAPrefixOfItsOwnOrder() {
    hql("from Product order by price limit 10").cache();
    hql("from Product order by price limit 4 offset 5").assertCovered();
    hql(KIDS + " order by price limit 4").assertCovered();
    hql(KIDS + " order by price limit 6").assertMiss();
    hql("from Product order by price desc limit 2").assertMiss();
    hql("select count(*) from Product").assertMiss();
    hql("from Product order by price limit 4 offset 7").assertMiss();
  }

  @Test
  void aPageThatIsNotFullIsTheWholeList() {
    hql(KIDS + " order by price limit 25").cache();
    hql("select count(*) " + KIDS).assertCovered();
    hql(KIDS + " order by id desc limit 5").assertCovered();
  }

  @Test
  void aLaterPageHasOnlyItsRows() {
    hql("select id, price from Product order by price limit 50 offset 5").cache();
    hql("select price from Product where id = 8").assertCovered();
    hql("select price from Product where id = 2").assertMiss();
    hql("select count(*) from Product").assertMiss();
  }

  @Test
  void noPageIsCutAmongRowsThatTie() {
    hql(KIDS).cache();
    hql("select stock " + KIDS + " order by stock limit 3").assertCovered();
    hql("select stock " + KIDS + " order by stock limit 4").assertMiss();
    assertThat(hql(KIDS + " and price > 0 order by subject limit 5 offset 5").run().hit())
        .isFalse();
  }

  @Test
  void rowsThatLookAlikeAreAllKept() {
    hql("select quantity, product.id from Line where purchase.id < 100").cache();
    hql("select quantity from Line where purchase.id < 100 and product.id < 5").assertCovered();
  }

  @Test
  void partOfAListAndSeveralListsTogether() {
    String in = "select id, quantity, product.id from Line where product.id in ?1";
    hql(in, List.of(1, 2, 3, 99)).cache();
    hql(in, List.of(4, 5)).cache();
    hql(in, List.of(3, 1)).assertCovered();
    hql(in, List.of(99)).assertCovered();
    hql(in + " order by id desc", List.of(5, 99, 2)).assertCovered();
  }

  @Test
  void optionalFilters() {
    String search =
        "from Product where (?1 is null or subject = ?1) and (?2 is null or title like ?2)";
    Function<Object[], Read> by =
        values ->
            app.read(
                session ->
                    session
                        .createQuery(search, Object.class)
                        .setParameter(1, (String) values[0], String.class)
                        .setParameter(2, (String) values[1], String.class));
    by.apply(new Object[] {"none", "none"}).cache();
    by.apply(new Object[] {"KIDS", null}).cache();
    by.apply(new Object[] {"KIDS", "D%"}).assertCovered();
    by.apply(new Object[] {null, "D%"}).assertMiss();
  }

  @Test
  void noSuchRow() {
    hql("select id, name from Customer").cache();
    Load.find(app, Customer.class, 7).assertCovered();
    Load.find(app, Customer.class, 99)
        .assertCovered()
        .follows("insert into customer values (99, 'new')");
  }

  @Test
  void aJoinByKeyChangesNoRowsUnlessItIsInner() {
    app.writeOutside("update offer set product_id = null where code = 'o1'");
    hql("from Offer o join fetch o.product").cache();
    hql("select count(*) from Offer").assertMiss();
    forget(app);
    hql("from Offer o left join fetch o.product").cache();
    hql("select count(*) from Offer").assertCovered();
    hql("select o.code from Offer o left join o.product p where p.price is null or p.price > 140")
        .assertCovered();
    hql("from Customer c left join fetch c.orders").cache();
    hql("select count(*) from Customer").assertMiss();
  }

  @Test
  void aFunctionMayHaveMadeSeveralRowsOfOne() {
    app.sql("select id, generate_series(1, 2) n from customer").cache();
    hql("select count(*) from Customer").assertMiss();
  }

  @Test
  void anAnswerIsWatchedByItsOwnSignatureAndOutlivesTheList() {
    hql(KIDS).cache();
    hql("select title " + KIDS + " order by price limit 2")
        .assertCovered()
        .survives(
            "update product set stock = 0 where id = 1",
            "update product set title = 'x' where id = 9")
        .follows(
            "update product set title = 'x' where id = 3",
            "update product set price = 0 where id = 9");
  }

  @Test
  void aListThatIsKeptCurrentGoesOnAnswering() {
    try (App kept = builder().option("keep_current", "always").start()) {
      stock(kept);
      Read list = kept.hql(KIDS).cache();
      for (int id = 1; id < 7; id += 2) {
        kept.writeOutside("update product set price = 999 where id = " + id);
        kept.hql("select count(*) " + KIDS + " and price < 100").assertCovered();
      }
      assertThat(kept.patches()).isEqualTo(3);
      list.assertHit();
    }
  }

  @Test
  void aWideRangeIsFoundAmongManyNarrowOnes() {
    String range = "select id, quantity from Line where id between ?1 and ?2";
    for (long id = 10; id < 200; id += 4) {
      hql(range, id, id + 1).run();
    }
    hql(range, 0L, 300L).cache();
    hql(range, 150L, 170L).assertCovered();
  }

  @Test
  void theReportNamesTheCoveringShape() {
    hql("select id, name from Customer where id < 9").cache();
    List<String> reasons = new ArrayList<>();
    try (TransparentCache.Subscription listening =
        app.cache().listen(event -> reasons.add(event.reason()))) {
      hql("select name from Customer where id < 4").run();
    }
    assertThat(reasons).containsExactly("covered");
    assertThat(app.cache().reuses())
        .contains(
            new TransparentCache.Reuse(
                "select c1_0.name from Customer c1_0 where c1_0.id<4",
                "covered",
                "select c1_0.id,c1_0.name from Customer c1_0 where c1_0.id<9",
                1));
    assertThat(app.cache().report())
        .contains("Answered from (1): select c1_0.id,c1_0.name from Customer c1_0 where c1_0.id<9");
  }

  @Test
  void itCanBeTurnedOff() {
    try (App plain = builder().option("reuse_rows", false).start()) {
      stock(plain);
      plain.hql(KIDS).cache();
      plain.hql(KIDS + " and price < 50").assertMiss();
    }
  }

  @Test
  void aShapeThatFindsNothingForLongStillComesToFindAList() {
    String byId = "select id from Line where id = ?1";
    for (long id = 1000; id < 2100; id++) {
      hql(byId, id).run();
    }
    hql("select id, quantity from Line").cache();
    long id = 3000;
    while (!hql(byId, ++id).run().hit()) {
      assertThat(id).isLessThan(4000);
    }
    hql(byId, 8L).assertCovered();
  }
}
