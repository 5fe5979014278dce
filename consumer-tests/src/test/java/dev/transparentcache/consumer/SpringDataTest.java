package dev.transparentcache.consumer;

import static dev.transparentcache.hibernate.TransparentCache.Event.Kind.BYPASS;
import static dev.transparentcache.hibernate.TransparentCache.Event.Kind.HIT;
import static dev.transparentcache.hibernate.TransparentCache.Event.Kind.MISS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.transparentcache.consumer.library.Book;
import dev.transparentcache.consumer.library.Books;
import dev.transparentcache.consumer.library.Checkouts;
import dev.transparentcache.consumer.library.Transactions;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.flywaydb.core.Flyway;
import org.hibernate.Cache;
import org.hibernate.Version;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.CacheManager;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.domain.Specification;
import org.springframework.jdbc.core.JdbcTemplate;

/** A web application with Flyway, Actuator and the two lines of configuration. */
class SpringDataTest {
  private static String url;
  private static Running app;

  private final Books books = app.books();
  private final Transactions transactions = app.bean(Transactions.class);
  private final JdbcTemplate jdbc = app.bean(JdbcTemplate.class);

  @BeforeAll
  static void start() {
    url = Databases.create();
    app = new Running(url);
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void reset() {
    outside(
        """
        truncate book, shelf;
        insert into shelf values (1, 'A'), (2, 'B');
        insert into book values (1, 'Emma', 'novel', 10, 1), (2, 'Ivanhoe', 'novel', 12, 2),
          (3, 'Walden', 'essay', 8, 1);
        """);
    app.assertCachedNovels("Emma", "Ivanhoe");
  }

  @Test
  void runsOnTheHibernateOfItsBoot() {
    assertThat(Version.getVersionString()).startsWith(System.getProperty("expected.hibernate"));
  }

  @Test
  void aDerivedQueryOutlivesOtherWritesAndFollowsItsOwn() {
    books.save(new Book(4, "Nature", "essay", 5));
    assertThat(app.novels()).containsExactly("Emma", "Ivanhoe");
    assertThat(app.lookups()).as("the merge and the query").containsExactly(BYPASS, HIT);
    books.save(new Book(5, "Kim", "novel", 5));
    app.assertCachedNovels("Emma", "Ivanhoe", "Kim");
    books.rename(1, "Persuasion");
    app.assertCachedNovels("Persuasion", "Ivanhoe", "Kim");
    books.deleteById(2L);
    app.assertCachedNovels("Persuasion", "Kim");
  }

  @Test
  void pagesAndTheirCountsAreCached() {
    assertThat(page(0)).extracting(Book::getTitle).containsExactly("Emma");
    assertThat(page(1)).extracting(Book::getTitle).containsExactly("Ivanhoe");
    app.lookups();
    assertThat(page(0).getTotalElements()).isEqualTo(2);
    assertThat(app.lookups()).containsExactly(HIT, HIT);

    books.save(new Book(4, "Dracula", "novel", 5));
    assertThat(page(1)).extracting(Book::getTitle).containsExactly("Emma");
    assertThat(page(0).getTotalElements()).isEqualTo(3);
  }

  /** There, Spring Data 4 has Hibernate derive the count from the page's query. */
  @Test
  void countsAreCachedInsideATransactionToo() {
    // The list of novels would answer both.
    app.bean(EntityManagerFactory.class).getCache().unwrap(Cache.class).evictAllRegions();
    Supplier<Long> total = () -> transactions.readOnly(() -> page(0).getTotalElements());
    assertThat(total.get()).isEqualTo(2);
    assertThat(total.get()).isEqualTo(2);
    assertThat(app.lookups()).containsExactly(MISS, MISS, HIT, HIT);
    outside("delete from book where id = 2");
    assertThat(total.get()).isEqualTo(1);
  }

  @Test
  void everyKindOfRepositoryMethodIsCached() {
    Specification<Book> essays = (book, query, is) -> is.equal(book.get("genre"), "essay");
    Supplier<List<Object>> answers =
        () ->
            List.of(
                books.count(),
                books.countByGenre("essay"),
                books.existsByTitle("Nature"),
                books.highestPrice("essay"),
                books.findAll(essays).size(),
                books.findByPriceLessThanOrderById(10).stream()
                    .map(Books.Title::getTitle)
                    .toList());
    assertThat(answers.get()).containsExactly(3L, 1L, false, 8, 1, List.of("Walden"));
    app.lookups();
    assertThat(answers.get()).containsExactly(3L, 1L, false, 8, 1, List.of("Walden"));
    assertThat(app.lookups()).hasSize(6).containsOnly(HIT);
    books.save(new Book(4, "Nature", "essay", 9));
    assertThat(answers.get()).containsExactly(4L, 2L, true, 9, 2, List.of("Walden", "Nature"));
  }

  @Test
  void aRepositoryMethodCanOptOut() {
    assertThat(books.findByTitle("Emma")).hasSize(1);
    assertThat(books.findByTitle("Emma")).hasSize(1);
    assertThat(app.lookups()).isEmpty();
  }

  @Test
  void aReadOnlyTransactionFillsHitsAndFollows() {
    outside("update book set title = 'Kim' where id = 2");
    assertThat(transactions.readOnly(app::novels)).containsExactly("Emma", "Kim");
    assertThat(transactions.readOnly(app::novels)).containsExactly("Emma", "Kim");
    assertThat(app.lookups()).containsExactly(MISS, HIT);
  }

  @Test
  void anEntityFromAHitCanBeChanged() {
    transactions.readWrite(() -> books.findByGenreOrderById("novel").get(0).setTitle("Kim"));
    assertThat(app.lookups()).containsExactly(HIT);
    app.assertCachedNovels("Kim", "Ivanhoe");
  }

  @Test
  void aTransactionAloneSeesItsWritesAndARollbackEvictsNothing() {
    assertThatIllegalStateException()
        .isThrownBy(
            () ->
                transactions.readWrite(
                    () -> {
                      books.save(new Book(4, "Kim", "novel", 5));
                      assertThat(app.novels()).contains("Kim");
                      assertThat(transactions.separate(app::novels)).doesNotContain("Kim");
                      throw new IllegalStateException("roll back");
                    }))
        .withMessage("roll back");
    assertThat(app.novels()).containsExactly("Emma", "Ivanhoe");
    assertThat(app.lookups()).containsExactly(BYPASS, BYPASS, HIT, HIT);
  }

  @Test
  void repeatableReadKeepsItsSnapshotToItself() {
    transactions.repeatableRead(
        () -> {
          assertThat(books.countByGenre("novel")).isEqualTo(2);
          outside("delete from book where id = 2");
          assertThat(transactions.separate(() -> books.countByGenre("novel"))).isEqualTo(1);
          assertThat(books.countByGenre("novel")).isEqualTo(2);
        });
    assertThat(books.countByGenre("novel")).isEqualTo(1);
    assertThat(app.lookups()).containsExactly(BYPASS, MISS, BYPASS, HIT);
  }

  @Test
  void jdbcTemplateInsideATransactionShowsAtOnce() {
    transactions.readWrite(
        () -> {
          jdbc.update("insert into book values (4, ?, 'novel', 5)", "Kim");
          assertThat(app.novels()).containsExactly("Emma", "Ivanhoe", "Kim");
        });
    app.assertCachedNovels("Emma", "Ivanhoe", "Kim");
  }

  @Test
  void jdbcTemplateOutsideATransactionIsAnOutsideWriter() {
    jdbc.update("update book set price = 9 where genre = 'essay'");
    app.catchUp();
    app.novels();
    assertThat(app.lookups()).containsExactly(HIT);
    jdbc.update("delete from book where id = ?", 1);
    app.catchUp();
    app.assertCachedNovels("Ivanhoe");
  }

  @Test
  void openInViewLoadsLazilyFromAHit() {
    assertThat(app.request("GET", "/novel/shelves")).isEqualTo("A,B");
    outside("update shelf set label = 'C' where id = 2");
    assertThat(app.request("GET", "/novel/shelves")).isEqualTo("A,C");
    assertThat(app.lookups()).containsExactly(HIT, MISS, MISS, HIT, HIT, MISS);
  }

  @Test
  void aWarmPageDoesNotTouchThePool() {
    Checkouts checkouts = app.bean(Checkouts.class);
    String page = "Emma on A with [Emma, Walden], 2 novels";
    int cold = checkouts.count();
    assertThat(app.request("GET", "/books/1")).isEqualTo(page);
    assertThat(checkouts.count()).isGreaterThan(cold);

    // A reader whose lease has run out renews it, so one request without a checkout is the proof.
    assertThat(
            IntStream.range(0, 200)
                .anyMatch(
                    attempt -> {
                      int before = checkouts.count();
                      app.lookups();
                      assertThat(app.request("GET", "/books/1")).isEqualTo(page);
                      assertThat(app.lookups()).hasSize(5).containsOnly(HIT);
                      return checkouts.count() == before;
                    }))
        .isTrue();

    outside("update book set shelf_id = 1 where id = 2");
    assertThat(app.request("GET", "/books/1"))
        .isEqualTo("Emma on A with [Emma, Ivanhoe, Walden], 2 novels");
  }

  @Test
  void aPostDoesNotWriteBackWhatAnotherNodeHasJustChanged() {
    for (int round = 1; round <= 20; round++) {
      books.findById(1L);
      app.lookups();
      books.findById(1L);
      assertThat(app.lookups()).containsExactly(HIT);
      jdbc.update("update book set title = ? where id = 1", "title " + round);
      app.request("POST", "/books/1/price");
      assertThat(
              jdbc.queryForObject(
                  "select title || ' ' || price from book where id = 1", String.class))
          .isEqualTo("title " + round + " " + (10 + round));
    }
  }

  @Test
  void openInViewCachesAgainAfterAWriteInTheSameRequest() {
    assertThat(app.request("POST", "/novel/books/4")).isEqualTo("2,3,3");
    assertThat(app.lookups()).containsExactly(HIT, BYPASS, MISS, HIT);
  }

  @Test
  void aFlywayMigrationOfAWatchedColumnIsFollowed() {
    Flyway.configure()
        .dataSource(Databases.at(url))
        .locations("db/migration", "db/later")
        .load()
        .migrate();
    app.catchUp();
    app.assertCachedNovels("EMMA", "IVANHOE");
    books.rename(1, "Kim");
    app.assertCachedNovels("Kim", "IVANHOE");
  }

  @Test
  void metersFollowTheCache() {
    MeterRegistry meters = app.bean(MeterRegistry.class);
    var hits = meters.get("transparent.cache.lookups").tag("result", "hit").functionCounter();
    var evictions =
        meters.get("transparent.cache.evictions").tag("cause", "row_changed").functionCounter();
    var entries = meters.get("transparent.cache.entries").gauge();
    double hitsBefore = hits.count();
    double evictionsBefore = evictions.count();
    assertThat(entries.value()).as("the query and its two books").isEqualTo(3);
    app.novels();
    books.rename(1, "Kim");

    assertThat(hits.count()).isEqualTo(hitsBefore + 1);
    // An entry that is kept current stays, and counts when it is next read.
    assertThat(evictions.count() - evictionsBefore).isEqualTo(3 - entries.value());
    assertThat(meters.get("transparent.cache.caching").gauge().value()).isEqualTo(1);
    assertThat(meters.get("transparent.cache.lag").timeGauge().value()).isPositive();
  }

  @Test
  void metersSayHowEachShapeFollowsChanges() {
    MeterRegistry meters = app.bean(MeterRegistry.class);
    var patched =
        meters.get("transparent.cache.changes").tag("outcome", "patched").functionCounter();
    double before = patched.count();
    for (String title : List.of("Kim", "Nana", "Ulysses", "Walden")) {
      books.rename(1, title);
      app.novels();
    }
    assertThat(patched.count()).isGreaterThan(before);
    assertThat(
            meters
                .get("transparent.cache.shape.changes")
                .tag("outcome", "patched")
                .functionCounters()
                .stream()
                .mapToDouble(counter -> counter.count())
                .sum())
        .isEqualTo(patched.count());
  }

  @Test
  void metersNameTheShapeThatCoversAnother() {
    MeterRegistry meters = app.bean(MeterRegistry.class);
    var covered = meters.get("transparent.cache.reuse").tag("way", "covered").functionCounter();
    double before = covered.count();
    assertThat(books.countByGenre("novel")).isEqualTo(2);
    assertThat(covered.count()).isEqualTo(before + 1);
    assertThat(meters.get("transparent.cache.shape.reuse").tag("way", "covered").functionCounters())
        .isNotEmpty()
        .allSatisfy(
            counter -> assertThat(counter.getId().getTag("source")).matches("\\p{XDigit}{8}"));
  }

  @Test
  void healthIsUp() {
    assertThat(app.request("GET", "/actuator/health/transparentCache"))
        .contains("\"status\":\"UP\"", "cache_all_queries=true", "\"entries\":3");
  }

  @Test
  void enableCachingKeepsItsProvider() {
    assertThat(app.bean(CacheManager.class)).isInstanceOf(CaffeineCacheManager.class);
  }

  private Page<Book> page(int number) {
    return books.findByGenre("novel", PageRequest.of(number, 1, Sort.by("title")));
  }

  private static void outside(String sql) {
    Databases.execute(url, sql);
    app.catchUp();
  }
}
