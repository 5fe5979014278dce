package dev.transparentcache.tests.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which shapes are kept current by default, what that logs, and what the cache says of it. */
class ChoiceTest {
  private static final String TOTAL = "select sum(stock) from Book";
  private static final String RESTOCK = "update book set stock = stock + 1 where id = 1";

  @Test
  void aShapeEarnsItByBeingAskedForAgainAndOnlyThenHasItsValuesLogged() {
    try (App app = started(Store.builder())) {
      Read total = app.hql(TOTAL).follows(RESTOCK);
      assertThat(upkeep(app).method()).isEqualTo("eviction");
      assertThat(upkeep(app).reasons())
          .containsExactly("Evicted: its results are seldom asked for again after a change");
      assertThat(logged(app)).doesNotContain("stock");

      total.follows(RESTOCK).isPatchedBy(RESTOCK, RESTOCK, RESTOCK);
      assertThat(logged(app)).isEqualTo("{stock}");
      assertThat(upkeep(app))
          .isEqualTo(new TransparentCache.Upkeep(upkeep(app).sql(), "patch", 3, 0, 2, List.of()));
      assertThat(app.cache().report()).contains("3 patches, 0 repairs", "Follows changes by patch");
    }
  }

  @Test
  void resultsThatAreNeverAskedForAgainEarnNothing() {
    try (App app = started(Store.builder())) {
      for (int id = 1; id <= 20; id++) {
        app.hql("select title from Book where id = ?1", id).cache();
        app.writeOutside("update book set title = 'renamed' where id = " + id);
      }
      assertThat(upkeep(app).method()).isEqualTo("eviction");
      assertThat(logged(app)).doesNotContain("title");
    }
  }

  @Test
  void itCanBeTurnedOff() {
    try (App app = started(Store.builder().option("keep_current", false))) {
      app.hql(TOTAL)
          .follows(RESTOCK, RESTOCK, RESTOCK)
          .isRunAgainAfter(RESTOCK, "keep_current is false");
      assertThat(app.patches()).isZero();
      assertThat(logged(app)).doesNotContain("stock");
    }
  }

  @Test
  void anExcludedColumnIsRepairedAndNeverLogged() {
    try (App app =
        started(
            Store.builder()
                .option("keep_current", "always")
                .option("exclude_columns", "book.title"))) {
      app.hql("select title, stock from Book where id = ?1", 1)
          .isPatchedBy(RESTOCK)
          .isRepairedBy("update book set title = 'a secret' where id = 1");
      assertThat(
              app.database().value("select string_agg(log::text, '') from transparent_cache.log"))
          .contains("U")
          .doesNotContain("secret");
    }
  }

  @Test
  void whatCannotBeKeptCurrentSaysWhy() {
    try (App app = started(Store.builder().option("keep_current", "always"))) {
      app.hql("select count(*) from Book b where exists (from Sale s where s.book = b)")
          .isRunAgainAfter("delete from sale where book_id = 1", "Evicted: it has a subquery");
      app.hql("select row_number() over (order by stock desc), id from Book")
          .isRunAgainAfter("delete from book where id = 30", "Evicted: it has a window function");
    }
  }

  @Test
  void tooManyGroupsToTallyAreRepaired() {
    try (App app = started(Store.builder().option("keep_current", "always"))) {
      app.writeOutside(
          "insert into sale (book_id, quantity) select i, 1 from generate_series(100, 6000) i");
      Read top =
          app.hql("select book.id, count(*) from Sale group by book.id order by count(*) desc, 1")
              .page(0, 2)
              .follows("delete from sale where book_id = 30");
      top.isRepairedBy("delete from sale where book_id = 29");
    }
  }

  @Test
  void aBloomSignatureOutlivesChangesThatMoveNoRow() {
    try (App app = started(Store.builder().option("keep_current", "always"))) {
      app.writeOutside("create index on book (title)");
      app.hql("select title, stock from Book where title < ?1", "c")
          .isPatchedBy("update book set stock = 0 where id = 26")
          .survives("insert into book (id, title) values (98, 'y')")
          .follows("insert into book (id, title) values (99, 'ab')");
      assertThat(app.cache().shapes().get(0).watches().get(0).index()).startsWith("BF-Tree");
    }
  }

  @Test
  void anInspectorThatRewritesIsNotPassedBy() {
    StatementInspector inspector = sql -> sql.replace("sum(", "max(");
    try (App app =
        started(
            Store.builder()
                .option("keep_current", "always")
                .set("hibernate.session_factory.statement_inspector", inspector))) {
      app.hql(TOTAL).assertMiss().assertNeverCached("StatementInspector");
    }
  }

  @Test
  void sheetsAndBacklogsCountAgainstTheBoundOnMemory() {
    try (App app =
        started(Store.builder().option("keep_current", "always").option("max_memory", "60KB"))) {
      app.hql("select quantity from Sale where book.id = ?1", 1).cache();
      app.hql("select sum(quantity) from Sale").cache();
      app.writeOutside("update sale set quantity = 2 where book_id > 1");
      assertThat(app.cache().health().counts().evictions().get(TransparentCache.Cause.CAPACITY))
          .isPositive();
      app.hql("select quantity from Sale where book.id = ?1", 2).cache();
      app.hql("select quantity from Sale where book.id = ?1", 3).cache();
      app.hql("select quantity from Sale where book.id = ?1", 2).assertHit();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"never", "conservative"})
  void aPreparedBasisOutlivesAWidenedColumn(String autosave) {
    try (App app =
        started(
            Store.builder()
                .option("keep_current", "always")
                .pool(
                    pool -> {
                      pool.setMaximumPoolSize(2);
                      pool.addDataSourceProperty("autosave", autosave);
                    }))) {
      IntConsumer miss =
          id ->
              app.factory()
                  .inSession(
                      session -> {
                        if (!autosave.equals("never")) {
                          session.beginTransaction();
                          app.hql(TOTAL).uncached(session);
                        }
                        assertThat(
                                app.hql("select genre from Book where id = ?1", id)
                                    .run(session)
                                    .rows())
                            .hasSize(1);
                      });
      IntStream.rangeClosed(1, 25).forEach(miss);
      try (StatementPauses.Pause feed = Store.PAUSES.holdFeed(app)) {
        app.database().execute("alter table book alter genre type varchar(20)");
        miss.accept(26);
      }
    }
  }

  private static App started(App.Builder builder) {
    App app = builder.start();
    Store.stock(app);
    return app;
  }

  private static TransparentCache.Upkeep upkeep(App app) {
    return app.cache().upkeep().get(0);
  }

  private static String logged(App app) {
    return app.database().value("select transparent_cache.get_watched_columns('book')");
  }
}
