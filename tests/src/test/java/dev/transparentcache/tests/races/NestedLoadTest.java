package dev.transparentcache.tests.races;

import static dev.transparentcache.tests.support.StatementPauses.COMMIT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The eager loads within a miss must be no older than its rows, whatever statement read those. */
class NestedLoadTest {
  private final StatementPauses calls = new StatementPauses();
  private App app;

  @Entity(name = "Author")
  @Cacheable
  static class Author {
    @Id int id;
    String name;
  }

  @Entity(name = "Book")
  static class Book {
    @Id int id;
    int shelf;
    String title;
    @ManyToOne Author author;

    @Override
    public String toString() {
      return id + " " + title + " by " + (author == null ? null : author.name);
    }
  }

  @AfterEach
  void close() {
    app.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "keyed", "kept"})
  void aNewReferenceIsNotDeniedByAnOlderEntry(String miss) {
    start(miss);
    shelf(1).assertHit();
    app.factory().inSession(session -> assertThat(session.find(Author.class, 20)).isNull());
    app.database()
        .execute(
            "insert into author (id, name) values (20, 'new')",
            "insert into book (id, shelf, title, author_id) values (20, 20, 'new', 20)");

    shelf(20).assertMiss();
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "keyed", "kept"})
  void aCommitUnderWayIsNotShownByHalf(String miss) {
    start(miss);
    app.factory().inSession(session -> session.find(Author.class, 5));
    shelf(1).assertHit();

    calls
        .after(COMMIT)
        .interrupt(
            () -> {
              app.write(
                  "update book set title = 'new' where id = 5",
                  "update author set name = 'new' where id = 5");
              return null;
            },
            () -> shelf(5).assertMiss());
  }

  private Read shelf(int shelf) {
    return app.hql("from Book where shelf = ?1", shelf);
  }

  private void start(String miss) {
    App.Builder builder =
        App.with()
            .entities(Author.class, Book.class)
            .option("max_staleness", "60s")
            .option("keep_current", miss.equals("kept") ? "always" : "false")
            .wrapDataSource(calls::wrap);
    app = (miss.equals("keyed") ? builder.signatures("bloom") : builder).start();
    app.database()
        .execute(
            "create index on book (shelf)",
            "insert into author (id, name) select n, 'old' from generate_series(1, 9) n",
            "insert into book (id, shelf, title, author_id) select n, n, 'old', n from"
                + " generate_series(1, 9) n");
    shelf(1).cache();
    shelf(2).cache();
    calls.starveFeed(app);
    // So that no check of the catalog is due, which would drain.
    Waits.outlastSchemaBound();
  }
}
