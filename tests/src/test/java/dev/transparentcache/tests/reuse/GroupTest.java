package dev.transparentcache.tests.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Loads that are fetched along with the select that they usually follow, and joins that are made of
 * them.
 */
class GroupTest {
  private App app;

  @BeforeEach
  void start() {
    app = Market.builder().start();
    Market.stock(app);
  }

  @AfterEach
  void stop() {
    app.close();
  }

  @Test
  void aColdPageWithTwoLazyLevelsTakesTwoStatementsOnceLearnt() {
    assertThat(cold(page(0, 2))).isEqualTo(1 + 20 + 38);
    cold(page(20, 2));
    assertThat(cold(page(40, 2))).as(() -> app.cache().report()).isEqualTo(2);
    assertThat(cold(page(0, 2))).isEqualTo(2);
    page(0, 2)
        .follows(
            "insert into purchase values (1, 1, 'first')",
            "update line set quantity = 9 where id = 20");
    assertThat(app.cache().report()).contains("Fetched along with");
  }

  @Test
  void onlyWhatIsMissingIsFetchedAlsoBelowWhatIsCached() {
    learn(page(0, 2));
    cold(page(0, 2));
    app.factory().getCache().evictCollectionData(Market.Purchase.class.getName() + ".lines");
    app.writeOutside("update customer set name = 'renamed' where id = 3");
    long before = app.reuses("prefetched");
    assertThat(statements(page(0, 2))).isEqualTo(2);
    assertThat(app.reuses("prefetched") - before).isEqualTo(38);
  }

  @Test
  void eagerAssociationsToo() {
    Load offers =
        new Load(
            app,
            session -> session.createQuery("from Offer order by code", Market.Offer.class).list());
    assertThat(cold(offers)).isEqualTo(31);
    cold(offers);
    assertThat(cold(offers)).isEqualTo(2);
  }

  @Test
  void aGroupHasNoCycle() {
    Load ancestors =
        new Load(
            app,
            session ->
                session
                    .createQuery("from Offer where code in ('o1', 'o2', 'o3')", Market.Offer.class)
                    .list()
                    .stream()
                    .map(
                        offer ->
                            Stream.iterate(
                                    offer, child -> (Market.Offer) Hibernate.unproxy(child.parent))
                                .limit(4)
                                .toList())
                    .map(Object::toString)
                    .sorted()
                    .toList());
    learn(ancestors);
    // The query, its parents and products, and then each of two more generations by itself.
    assertThat(cold(ancestors)).isEqualTo(1 + 1 + 6);
  }

  @Test
  void aGroupIsDroppedWhenItGoesUnused() {
    learn(page(0, 2));
    assertThat(cold(page(0, 0))).isEqualTo(2);
    IntStream.range(0, 6).forEach(i -> cold(page(0, 0)));
    assertThat(cold(page(0, 0))).isEqualTo(1);
  }

  @Test
  void whatFollowsOnlyAFewRowsMakesNoGroup() {
    Load one = new Load(app, session -> customers(session, 0).get(5).orders.toString());
    learn(one);
    learn(one);
    assertThat(Market.PAUSES.count(Market.GROUP)).isZero();
  }

  @Test
  void aKeyWhoseRowsPassTheBoundIsLoadedByItself() {
    learn(page(0, 1));
    app.writeOutside(
        "insert into purchase select i, 20, 'bulk' from generate_series(1000, 2200) i");
    assertThat(cold(page(0, 1))).isEqualTo(3);
  }

  @Test
  void aCommitThatOvertakesTheGroupIsNotLost() {
    learn(page(0, 2));
    Market.forget(app);
    Market.PAUSES
        .after(Market.GROUP)
        .interrupt(page(0, 2)::run, () -> app.writeOutside("delete from line where id = 20"));
    page(0, 2).assertFresh();
  }

  @Test
  void aSessionThatIgnoresTheCacheOrHasWrittenFetchesNoGroup() {
    learn(page(0, 2));
    Market.forget(app);
    page(0, 2).uncached();
    app.factory()
        .inTransaction(
            session -> {
              App.execute(session, "delete from line");
              assertThat(page(0, 2).run(session).text()).isEqualTo(page(0, 2).uncached(session));
              session.getTransaction().markRollbackOnly();
            });
    assertThat(Market.PAUSES.count(Market.GROUP)).isZero();
    page(0, 2).assertFresh();
  }

  /**
   * The group of the lecture "Database Caching": a customer, with the orders and their products.
   */
  @Test
  void theLecturesGroupAnswersJoinsAlsoForACustomerWithoutOrders() {
    IntFunction<Load> customer =
        id ->
            new Load(
                app,
                session ->
                    session.find(Market.Customer.class, id).orders.stream()
                        .flatMap(order -> order.lines.stream())
                        .map(line -> line + " " + line.product)
                        .toList());
    String join =
        "select c.name, o.note, p.title from Customer c %s join c.orders o %<s join o.lines l %<s"
            + " join l.product p where c.id = ?1 order by l.id";
    Read inner = app.hql(join.formatted("inner"), 5).ordered();
    cold(customer.apply(2));
    cold(customer.apply(3));
    Stream.of("inner", "left").forEach(kind -> app.hql(join.formatted(kind), 4).assertMiss());

    assertThat(cold(customer.apply(5))).isEqualTo(2);
    inner.assertCovered();
    app.hql(
            "select sum(l.quantity * p.price) from Line l join l.product p where l.purchase.id ="
                + " ?1",
            9)
        .assertMiss();
    app.hql(
            "select sum(l.quantity * p.price) from Line l join l.product p where l.purchase.id ="
                + " ?1",
            10)
        .assertCovered();

    assertThat(statements(customer.apply(1))).isEqualTo(2);
    app.hql(join.formatted("inner"), 1).assertCovered();
    app.hql(join.formatted("left"), 1)
        .assertCovered()
        .follows("insert into purchase values (1, 1, 'first')");
    app.hql(join.formatted("inner"), 6).assertMiss();
    inner.follows("update product set title = 'renamed' where id = 21");
  }

  private void learn(Load load) {
    cold(load);
    cold(load);
  }

  private long cold(Load load) {
    app.factory().getCache().evictAllRegions();
    return statements(load);
  }

  private long statements(Load load) {
    long before = app.factory().getStatistics().getPrepareStatementCount();
    String text = load.run().text();
    long sent = app.factory().getStatistics().getPrepareStatementCount() - before;
    assertThat(text).isEqualTo(load.uncached());
    return sent;
  }

  private Load page(int first, int levels) {
    return new Load(
        app,
        session ->
            customers(session, first).stream()
                .map(
                    customer ->
                        customer
                            + (levels == 0
                                ? ""
                                : customer.orders.stream()
                                    .map(
                                        order ->
                                            order + (levels == 1 ? "" : order.lines.toString()))
                                    .toList()
                                    .toString()))
                .toList());
  }

  private static List<Market.Customer> customers(Session session, int first) {
    return session
        .createQuery("from Customer order by id", Market.Customer.class)
        .setFirstResult(first)
        .setMaxResults(20)
        .list();
  }

  @Test
  void largeRowsAreNotFetchedAlong() {
    app.writeOutside("update purchase set note = repeat('x', 100000) where id < 42");
    learn(page(0, 1));
    assertThat(cold(page(0, 1))).isGreaterThan(15);
    app.writeOutside("update purchase set note = repeat('x', 1200000) where id < 8");
    learn(page(0, 1));
    Market.PAUSES.resetCounts();
    cold(page(0, 1));
    assertThat(Market.PAUSES.count(Market.GROUP)).isZero();
  }

  @Test
  void aRootKeepsItsFetchSize() {
    try (App bounded =
        Market.builder()
            .pool(pool -> pool.addDataSourceProperty("maxResultBuffer", "300K"))
            .start()) {
      Market.stock(bounded);
      Consumer<Session> read =
          session ->
              session
                  .createQuery("from Customer order by id", Market.Customer.class)
                  .setFetchSize(2)
                  .list()
                  .forEach(customer -> Hibernate.initialize(customer.orders));
      for (int run = 0; run < 3; run++) {
        Market.forget(bounded);
        bounded.factory().inTransaction(read);
      }
      bounded.writeOutside("update customer set name = repeat('x', 10000)");
      Market.forget(bounded);
      bounded.factory().inTransaction(read);
      assertThat(Market.PAUSES.count(Market.GROUP)).isEqualTo(1);
    }
  }

  @Test
  void aRootThatOutlastsItsTransactionsTimeoutStillReturns() {
    learn(page(0, 1));
    Market.forget(app);
    try (Warnings warnings = new Warnings();
        Session session = app.factory().openSession()) {
      session.getTransaction().setTimeout(1);
      session.beginTransaction();
      assertThat(
              Market.PAUSES
                  .after("from Customer")
                  .interrupt(() -> customers(session, 0), () -> Background.sleep(1000)))
          .hasSize(20);
      session.getTransaction().rollback();
      assertThat(warnings.messages()).isEmpty();
    }
  }

  @Test
  void aSessionHoldsOnToNoRowsForWhatItLearns() {
    app.writeOutside("update customer set name = repeat('x', 1000)");
    try (Session session = app.factory().openSession()) {
      WeakReference<String> name = new WeakReference<>(session.find(Market.Customer.class, 1).name);
      session.clear();
      Market.forget(app);
      Background.await(
          "the row to be collected",
          () -> {
            System.gc();
            return name.get() == null;
          });
    }
  }
}
