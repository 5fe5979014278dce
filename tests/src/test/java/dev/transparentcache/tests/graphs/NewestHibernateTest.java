package dev.transparentcache.tests.graphs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.annotations.Temporal;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Compiled only for the newest Hibernate, since older ones lack what it uses. */
class NewestHibernateTest {
  @TestFactory
  Stream<DynamicTest> cases() {
    return BothForms.of(NewCases.class);
  }

  @Entity(name = "Price")
  @Temporal
  static class Price {
    @Id int id;
    int cents;

    @Override
    public String toString() {
      return String.valueOf(cents);
    }
  }

  static final class NewCases extends Cases {
    NewCases(boolean enhanced) {
      super(enhanced);
    }

    public void oneReadOnlyFindDoesNotMakeItsTransactionReadOnly() {
      StatementPauses calls = new StatementPauses();
      try (App app =
          builder(WriterCases.Book.class)
              .option("max_staleness", "1h")
              .wrapDataSource(calls::wrap)
              .start()) {
        app.writeOutside("insert into book (id, title, stock) values (1, 'old', 0)");
        Load book =
            new Load(
                    app,
                    session ->
                        session.find(
                            WriterCases.Book.class, 1, org.hibernate.ReadOnlyMode.READ_ONLY))
                .cache();
        calls.starveFeed(app);
        for (int stock = 1; stock < 10; stock++) {
          assertThat(book.run().hit()).isTrue();
          app.database().execute("update book set stock = " + stock);
          assertThat(app.factory().<Load.Answer>fromTransaction(book::run).text())
              .isEqualTo("old " + stock);
        }
      }
    }

    public void noHitRefersToATemporalEntityThatThisFactoryHasRemoved() {
      StatementPauses calls = new StatementPauses();
      try (App app =
          builder(Price.class)
              .set("hibernate.temporal.table_strategy", "single_table")
              .option("forecast_writes", "always")
              .option("max_staleness", "1h")
              .wrapDataSource(calls::wrap)
              .start()) {
        app.writeOutside(
            "insert into price (id, cents, effective) select n, n, '2020-01-01' from"
                + " generate_series(1, 3) n",
            "create table offer as select 1 as price");
        Read references = app.sql("select price from offer").cache();
        calls.starveFeed(app);
        app.factory().inTransaction(session -> session.remove(session.find(Price.class, 3)));
        Waits.outlastSchemaBound();
        references.assertHit();
        app.factory()
            .inTransaction(
                session -> {
                  session.remove(session.find(Price.class, 1));
                  app.database().execute("update offer set price = 2");
                });
        references.assertFresh();
      }
    }

    public void eachMomentGetsItsOwnValues() {
      try (App app =
          builder(Price.class).set("hibernate.temporal.table_strategy", "single_table").start()) {
        app.writeOutside(
            "insert into price (id, cents, effective, superseded) values (1, 10, '2020-01-01',"
                + " '2022-01-01'), (1, 20, '2022-01-01', null)");
        Load price = Load.find(app, Price.class, 1);
        for (boolean hit : List.of(false, true)) {
          assertThat(price.run()).isEqualTo(new Load.Answer("20", hit));
          Map.of("2019", "null", "2021", "10", "2023", "20")
              .forEach(
                  (year, cents) -> {
                    try (Session session =
                        app.factory()
                            .withOptions()
                            .asOf(Instant.parse(year + "-06-01T00:00:00Z"))
                            .openSession()) {
                      assertThat(price.run(session)).isEqualTo(new Load.Answer(cents, hit));
                    }
                  });
        }
      }
    }
  }
}
