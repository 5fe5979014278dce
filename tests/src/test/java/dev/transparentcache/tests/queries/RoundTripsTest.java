package dev.transparentcache.tests.queries;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import dev.transparentcache.tests.support.Warnings;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.logging.Level;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the cache prepares or sends along gives the same results as what it plans anew or sends
 * apart.
 */
class RoundTripsTest {
  private static final String JOIN =
      "select r.id from review r join book b on b.id = r.book_id where b.genre = ?1";
  private static final String FUNCTION = "list_joint_rows(";
  private static final String PREPARED = "window so_far";
  private static final String KEYS = "list_range_keys(";

  private final StatementPauses calls = new StatementPauses();

  @Test
  void aJoinStepIsPreparedOnceItHasWorked() {
    try (App app =
        Bookshop.app().option("keep_current", false).wrapDataSource(calls::wrap).start()) {
      Read read = app.sql(JOIN, "rare").survives("insert into review values (10, 1, 2, '')");
      calls.resetCounts();

      read.survives("insert into review values (11, 2, 2, '')")
          .follows("insert into review values (12, 3, 2, '')");

      assertThat(calls.countSucceeded(PREPARED)).isEqualTo(2);
      assertThat(calls.countSucceeded(FUNCTION)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"extended", "simple"})
  void aPreparedStepThatMeetsALockWidensAndTheCacheGoesOn(String mode) throws SQLException {
    try (App app =
            Bookshop.app()
                .pool(pool -> pool.addDataSourceProperty("preferQueryMode", mode))
                .wrapDataSource(calls::wrap)
                .start();
        Connection locker = app.database().begin()) {
      app.database().execute("alter table review drop constraint review_book_id_fkey");
      Read read = app.sql(JOIN, "rare").survives("insert into review values (10, 1, 2, '')");
      Database.execute(locker, "lock table book");

      app.writeOutside("insert into review values (11, 3, 2, '')");
      locker.commit();

      assertThat(calls.failures()).singleElement().asString().contains("lock timeout");
      read.assertMiss().survives("insert into review values (12, 2, 2, '')");
    }
  }

  @Test
  void aPreparedStepWithTooManyPartnersWidens() {
    try (App app =
        Bookshop.app().option("keep_current", false).wrapDataSource(calls::wrap).start()) {
      app.database()
          .execute(
              "insert into review select n, 2, case n when 3000 then 9 else 1 end, '' from"
                  + " generate_series(10, 3000) n");
      app.sql("select b.title from review r join book b on b.id = r.book_id where r.stars = ?1", 9)
          .survives("update book set title = 'x' where id = 1")
          .follows("update book set title = 'y' where id = 2");
      assertThat(calls.countSucceeded(PREPARED)).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bloomKeysComeWithTheSelect(boolean inTransaction) {
    try (App app = bloom().start()) {
      byAuthor(app, 3).cache();
      Read read = byAuthor(app, 1);
      calls.resetCounts();

      Read.Answer answer = inTransaction ? app.factory().fromTransaction(read::run) : read.run();

      assertThat(calls.count(KEYS)).isEqualTo(1);
      assertThat(calls.count(".title from book")).isEqualTo(1);
      assertThat(calls.count("?);" + SessionProbe.SQL + ";select b1_0.title from book"))
          .isEqualTo(1);
      assertThat(answer.rows()).isEqualTo(read.uncached());
      read.assertHit()
          .survives("update book set title = 'x' where id = 3")
          .follows(
              "insert into book (id, author_id, title) values (9, 1, 'new')",
              "delete from book where id = 2",
              "update book set title = 'y' where id = 1");
    }
  }

  @Test
  void aFailureOfTheKeysFailsNoSelect() {
    try (App app = bloom().start()) {
      byAuthor(app, 3).cache();
      Read read = byAuthor(app, 1);
      calls.starveFeed(app);
      app.database().execute("drop function transparent_cache.list_range_keys");

      assertThat(
              app.factory()
                  .fromTransaction(
                      session -> {
                        byAuthor(app, 2).uncached(session);
                        return read.run(session);
                      })
                  .rows())
          .isEqualTo(read.uncached());
      assertThat(calls.failures()).isNotEmpty();
    }
  }

  @Test
  void aMissOutsideATransactionIsPreparedAndOutlivesAMigration() {
    try (App app =
        Bookshop.app()
            .option("reuse_rows", false)
            .pool(pool -> pool.setMaximumPoolSize(1))
            .start()) {
      IntFunction<Read> genre = n -> app.sql("select genre from book where id > ?1", -n);
      genre.apply(0).cache();
      IntStream.rangeClosed(1, 10).forEach(n -> assertThat(genre.apply(n).run().hit()).isFalse());
      Read backend = app.sql("select pg_backend_pid()");
      List<String> before = backend.uncached();
      assertThat(
              app.sql(
                      "select count(*) from pg_prepared_statements where statement like 'select"
                          + " genre%'")
                  .uncached())
          .containsExactly("[1]");

      app.database().execute("alter table book alter genre type varchar(40)");

      genre.apply(11).assertMiss();
      assertThat(backend.uncached()).isEqualTo(before);
    }
  }

  @Test
  void thePoolLearnsOfAConnectionThatBreaksInAMiss() throws SQLException {
    try (App app =
            shop().option("reuse_rows", false).pool(pool -> pool.setMaximumPoolSize(1)).start();
        Connection locker = app.database().begin()) {
      byAuthor(app, 1).cache();
      Database.execute(locker, "lock table book");
      Background<Throwable> miss =
          Background.call(
              () -> org.assertj.core.api.Assertions.catchThrowable(byAuthor(app, 2)::run));
      Background.await(
          "the miss to be ended",
          () ->
              app.database()
                      .value(
                          "select pg_terminate_backend(pid) from pg_stat_activity where datname ="
                              + " current_database() and wait_event_type = 'Lock' and query like"
                              + " '%title from book%'")
                  != null);

      assertThat(miss.join()).rootCause().hasMessageContaining("terminating connection");
      locker.commit();
      byAuthor(app, 3).assertFresh();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "bloom, false, true",
    "bloom, false, false",
    "predicate, always, true",
    "predicate, always, false"
  })
  void aNativeMissAfterAMigrationReadsTheNewTypes(
      String signatures, String keepCurrent, boolean own) {
    try (App app =
        Bookshop.app()
            .signatures(signatures)
            .option("keep_current", keepCurrent)
            .option("reuse_rows", false)
            .start()) {
      IntFunction<Read> years =
          author -> app.sql("select id, year from book where author_id = ?1", author);
      years.apply(3).cache();
      String ddl = "alter table book alter year type numeric using year + 0.5";
      if (own) {
        app.write(ddl);
      } else {
        app.database().execute(ddl);
      }

      years.apply(1).assertMiss();
    }
  }

  @Test
  void aMissWithFewerColumnsThanBeforeIsNoFault() {
    try (Warnings warnings = new Warnings().withDebug();
        App app = Bookshop.app().start()) {
      app.sql("select * from book where id = ?1", 1).cache();
      app.write("alter table book drop notes");

      app.sql("select * from book where id = ?1", 2).assertMiss();

      assertThat(warnings.at(Level.FINE)).noneMatch(line -> line.startsWith("Fault"));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBasisQueryIsNotMadeFromAnOutdatedPlan(boolean own) {
    try (App app =
        Bookshop.app().option("keep_current", "always").wrapDataSource(calls::wrap).start()) {
      app.database().execute("update book set title = 'emma' where id = 1");
      IntFunction<Read> titles =
          author ->
              app.sql(
                      "select title, count(*) from book where author_id = ?1 group by title order"
                          + " by title",
                      author)
                  .ordered();
      titles.apply(3).cache();
      calls.starveFeed(app);
      // Java sorts the groups, which it may do only under the old collation.
      String ddl = "alter table book alter title type text collate \"en-x-icu\"";
      if (own) {
        app.write(ddl);
      } else {
        app.database().execute(ddl);
        Waits.outlastSchemaBound();
      }

      titles.apply(1).assertMiss();
    }
  }

  @Test
  void aPreparedStepOutlivesANewCollation() {
    try (App app =
        Bookshop.app()
            .option("keep_current", false)
            .option("max_staleness", "60s")
            .pool(pool -> pool.setMaximumPoolSize(1))
            .wrapDataSource(calls::wrap)
            .start()) {
      Read read = app.sql(JOIN, "rare").cache();
      calls.starveFeed(app);
      for (int id = 10; id < 23; id++) {
        app.write(
            "insert into book (id) values (" + id + ")",
            "insert into review values (" + id + ", " + id + ", 1, '')");
        if (id == 22) {
          app.database().execute("alter table book alter genre type varchar(20) collate \"C\"");
        }
        read.assertFresh();
      }
      assertThat(calls.countSucceeded(PREPARED)).isEqualTo(12);
      assertThat(calls.failures()).isEmpty();
    }
  }

  @Entity(name = "Book")
  @jakarta.persistence.Table(name = "book")
  static class Book {
    @Id int id;

    @Column(name = "author_id")
    Integer author;

    String title;
  }

  private App.Builder shop() {
    return Bookshop.app().entities(Book.class).set("hibernate.hbm2ddl.auto", "none");
  }

  private App.Builder bloom() {
    return shop()
        .signatures("bloom")
        .option("keep_current", false)
        .option("reuse_rows", false)
        .wrapDataSource(calls::wrap);
  }

  private static Read byAuthor(App app, int author) {
    return app.hql("select title from Book where author = ?1", author);
  }
}
