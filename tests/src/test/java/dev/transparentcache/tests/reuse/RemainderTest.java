package dev.transparentcache.tests.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.util.List;
import java.util.function.Function;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;

/** Misses that fetch only what the cache lacks. */
class RemainderTest extends Market {
  private static final String CHEAP = "from Product where subject = ?1 and price < ?2";

  /**
   * From section 3.2.2 of "Transparent Caching with Strong Consistency in Dynamic Content Web
   * Sites".
   */
  @Test
  void thePapersExample() {
    hql(CHEAP, "KIDS", 50).cache();
    hql(CHEAP, "KIDS", 75).assertCompleted();
    hql(CHEAP, "ARTS", 100).assertMiss();
    // Only a row that is fetched again can show a change that was kept out of the log.
    unlogged("update product set title = 'fetched'");
    assertThat(hql(CHEAP, "KIDS", 100).run().rows().stream().filter(row -> row.contains("fetched")))
        .containsExactly(
            "[15 KIDS fetched 75 1]", "[17 KIDS fetched 85 3]", "[19 KIDS fetched 95 5]");
  }

  @Test
  void theWholeIsCachedAndFollowsChangesOnBothSides() {
    hql(CHEAP + " order by price desc", "KIDS", 50).cache();
    hql(CHEAP + " order by price desc", "KIDS", 100).assertCompleted().assertHit();
    hql(CHEAP, "KIDS", 90).assertCovered();
    hql(CHEAP + " order by price desc", "KIDS", 100)
        .follows(
            "update product set stock = 50 where id = 17",
            "update product set stock = 50 where id = 1");
  }

  @Test
  void gapsOpenEndsAndNulls() {
    String range = "select id, stock from Product where stock > ?1 and stock <= ?2";
    hql(range, 1, 2).cache();
    hql(range, 3, 5).cache();
    hql("select id, stock from Product where stock >= 1 or stock is null order by stock, id")
        .assertCompleted();
    forget(app);
    hql(range, 1, 3).cache();
    hql(range, 3, 5).cache();
    hql(range, 2, 4).assertCovered();
  }

  @Test
  void rowsThatOnlyPostgresCanMergeAreFetchedWhole() {
    hql(CHEAP + " order by title", "KIDS", 50).cache();
    hql(CHEAP + " order by title", "KIDS", 100).assertMiss();
    assertThat(PAUSES.count(REMAINDER)).isZero();
  }

  @Test
  void aMultiLoadHitsIdByIdAndFetchesOnlyTheMissing() {
    products(app, 1, 2, 3, 99).cache();
    Load.find(app, Product.class, 4).cache();
    hql("from Product where price = 25").cache();
    products(app, 5, 99, 4, 2).assertCovered();
    products(app, 1, 4, 6, 98).assertCompleted();
    products(app, 98, 6, 3).assertCovered();
    Load.find(app, Product.class, 6).assertCovered();

    unlogged("update product set title = 'fetched'");
    assertThat(products(app, 1, 2, 7).run().text())
        .containsOnlyOnce("fetched")
        .contains("7 KIDS fetched");
  }

  @Test
  void batchesOfCollectionsKeepTheOrderWithinEach() {
    try (App batching = builder().set("hibernate.default_batch_fetch_size", 8).start()) {
      stock(batching);
      Function<List<Integer>, Load> orders =
          ids ->
              new Load(
                  batching,
                  session ->
                      ids.stream().map(id -> session.find(Customer.class, id)).toList().stream()
                          .map(customer -> customer.orders.toString())
                          .toList());
      batching.hql("from Customer").cache();
      orders.apply(List.of(1, 2, 3)).cache();
      orders.apply(List.of(4, 5)).cache();
      orders.apply(List.of(5, 1, 3)).assertCovered();
      orders.apply(List.of(2, 4, 6)).assertCompleted();
      orders.apply(List.of(6, 4)).assertCovered();
      batching
          .hql("from Purchase where customer.id in (2, 4, 6) order by note, id")
          .ordered()
          .assertMiss();
    }
  }

  @Test
  void aRemainderThatFailsLeavesTheTransactionWhole() {
    String ratio = "select id, price from Product where 10 / stock > 0 and price < ?1";
    hql(ratio, 50).cache();
    try (StatementPauses.Pause feed = PAUSES.holdFeed(app);
        Session session = app.factory().openSession()) {
      session.beginTransaction();
      hql("select count(*) from Line").uncached(session);
      StatementPauses.Pause remainder = PAUSES.before(REMAINDER);
      StatementPauses.Pause whole = PAUSES.before("10/p1_0.stock");
      Background<Read.Answer> reader = Background.call(() -> hql(ratio, 100).run(session));
      remainder.awaitReached();
      app.database().execute("update product set stock = 0 where id = 15");
      remainder.close();
      whole.awaitReached();
      app.database().execute("update product set stock = 1 where id = 15");
      whole.close();
      assertThat(reader.join().rows()).isEqualTo(hql(ratio, 100).uncached(session));
      session.getTransaction().commit();
    }
    assertThat(app.cache().report()).contains("fetching just the rest failed", "22012");
  }

  private static void unlogged(String write) {
    app.writeOutside(
        "begin; "
            + write
            + "; delete from transparent_cache.log where xid = pg_current_xact_id(); commit");
  }
}
