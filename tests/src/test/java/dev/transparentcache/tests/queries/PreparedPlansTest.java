package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.queries.Bookshop.Book;
import dev.transparentcache.tests.queries.Bookshop.Review;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.IntFunction;
import org.hibernate.Hibernate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the cache prepares fails no select that succeeds without it. The mode "none" has no cache.
 */
class PreparedPlansTest {
  private final StatementPauses calls = new StatementPauses();

  @ParameterizedTest
  @ValueSource(strings = {"none", "predicate", "bloom"})
  void aRetypedSortColumnThatIsNotSelectedFailsNoPage(String mode) {
    try (App app = shop(mode, "").start()) {
      IntFunction<Read> page =
          n -> app.hql("select title from Book where author > ?1 order by year", -n).page(0, 2);
      for (int n = 0; n < 12; n++) {
        app.factory().fromTransaction(page.apply(n)::run);
      }
      app.database().execute("alter table book alter year type bigint");
      Waits.outlastSchemaBound();

      assertThat(app.factory().fromTransaction(page.apply(20)::run).rows())
          .isEqualTo(page.apply(20).uncached());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "predicate"})
  void autosaveHealsWhatAutoCommitHasPrepared(String mode) {
    try (App app = shop(mode, "autosave=conservative").start()) {
      IntFunction<Read> genre = n -> app.sql("select genre from book where id > ?1", -n);
      for (int n = 0; n < 12; n++) {
        genre.apply(n).run();
      }
      app.database().execute("alter table book alter genre type varchar(40)");
      Waits.outlastSchemaBound();

      assertThat(app.factory().fromTransaction(genre.apply(20)::run).rows()).hasSize(5);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "predicate"})
  void behindAWrapperAutoCommitHealsWhatATransactionHasPrepared(String mode) {
    try (App app = shop(mode, "").wrapDataSource(calls::wrap).start()) {
      IntFunction<Read> genre = n -> app.sql("select genre from book where id > ?1", -n);
      for (int n = 0; n < 12; n++) {
        app.factory().fromTransaction(genre.apply(n)::run);
      }
      app.database().execute("alter table book alter genre type varchar(40)");
      Waits.outlastSchemaBound();

      assertThat(genre.apply(20).run().rows()).hasSize(5);
    }
  }

  @ParameterizedTest
  @CsvSource({"id type bigint, false", "id type bigint, true", "genre type varchar(40), false"})
  void aRetypedColumnThatIsNotSelectedFailsNoBasisQuery(String change, boolean wrapped) {
    try (App app =
        shop("predicate", "")
            .option("keep_current", "always")
            .wrapDataSource(pool -> wrapped ? calls.wrap(pool) : pool)
            .start()) {
      IntFunction<Read> titles =
          n -> app.hql("select title from Book where author > ?1 order by genre", -n);
      for (int n = 0; n < 12; n++) {
        second(app, titles.apply(n));
      }
      app.database().execute("alter table book alter " + change);

      for (int n = 20; n < 23; n++) {
        assertThat(second(app, titles.apply(n))).hasSize(4);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"none, true", "predicate, true", "predicate, false"})
  void aWidenedColumnOfALazyAssociationFailsNoSelectOfItsOwner(String mode, boolean waits) {
    try (App app =
        shop(mode, "").option("reuse_rows", true).option("cache_all_queries", true).start()) {
      app.database()
          .execute(
              "insert into book (id, genre) select n, 'g' from generate_series(100, 299) n",
              "insert into review select n, n, n / 2, '' from generate_series(100, 299) n");
      for (int n = 50; n < 70; n++) {
        reviews(app, n, true);
      }
      app.database().execute("alter table book alter genre type varchar(40)");
      if (waits) {
        Waits.outlastSchemaBound();
        // In auto-commit, where the driver heals its plans.
        app.factory().inSession(session -> session.find(Book.class, 1));
      }

      for (int n = 80; n < 90; n++) {
        assertThat(reviews(app, n, waits)).hasSize(2);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"varchar(400)", "varchar(9000)", "text"})
  void aShortTextColumnIsFollowedOnceItIsWidened(String type) {
    try (App app = shop("predicate", "").option("keep_current", "always").start()) {
      Read read = app.sql("select id, genre from book where genre like ?1", "n%").cache();
      app.writeOutside(
          "alter table book alter genre type " + type,
          "update book set genre = repeat('n', 400) where id = 3");
      read.assertFresh();
      Waits.outlastSchemaBound();
      read.follows("update book set genre = repeat('n', 399) || 'x' where id = 3");
    }
  }

  private static List<Review> reviews(App app, int stars, boolean withBooks) {
    return app.factory()
        .fromTransaction(
            session -> {
              List<Review> reviews =
                  session
                      .createQuery("from Review where stars = ?1", Review.class)
                      .setParameter(1, stars)
                      .list();
              if (withBooks) {
                reviews.forEach(review -> Hibernate.initialize(review.book));
              }
              return reviews;
            });
  }

  /** As the second statement of a transaction. */
  private static List<String> second(App app, Read read) {
    return app.factory()
        .fromTransaction(
            session -> {
              app.sql("select 1").uncached(session);
              return read.run(session).rows();
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"preferQueryMode=extendedForPrepared", "stringtype=unspecified"})
  void aLockedPartnerBlocksNoReaderOfAnotherTable(String driver) throws SQLException {
    try (App app = shop("predicate", driver).wrapDataSource(calls::wrap).start();
        Connection locker = app.database().begin()) {
      app.database().execute("alter table review drop constraint review_book_id_fkey");
      Read join =
          app.sql("select r.id from review r join book b on b.id = r.book_id where b.year = ?1", 1)
              .cache();
      Read stars = app.sql("select count(*) from review where stars = ?1", 1).cache();
      calls.starveFeed(app);
      for (int id = 10; id < 22; id++) {
        app.write("insert into review values (" + id + ", " + id + ", 1, '')");
        stars.assertFresh();
        join.assertFresh();
      }
      assertThat(calls.countSucceeded("window so_far")).isGreaterThan(6);
      Database.execute(locker, "lock table book");
      app.write("insert into review values (30, 30, 1, '')");

      // It would fail, once the wait for the lock had closed its connection.
      stars.assertFresh();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "predicate", "bloom"})
  void theDriversFetchSizeHoldsForAMiss(String mode) {
    try (App app = shop(mode, "defaultRowFetchSize=50&maxResultBuffer=1M").start()) {
      app.database()
          .execute(
              "insert into book (id, author_id, title) select n, 2, repeat('x', 4000) from"
                  + " generate_series(100, 599) n");
      IntFunction<Read> titles = n -> app.hql("select title from Book where author = ?1", n);
      app.factory().fromTransaction(titles.apply(1)::run);
      app.factory().fromTransaction(titles.apply(1)::run);

      assertThat(app.factory().fromTransaction(titles.apply(2)::run).rows()).hasSize(501);
    }
  }

  private static App.Builder shop(String mode, String driver) {
    App.Builder app =
        Bookshop.mapped(driver)
            .option("keep_current", false)
            .option("reuse_rows", false)
            .pool(pool -> pool.setMaximumPoolSize(1));
    return mode.equals("none") ? app.withoutCache() : app.signatures(mode);
  }
}
