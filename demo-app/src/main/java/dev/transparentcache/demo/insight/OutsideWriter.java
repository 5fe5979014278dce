package dev.transparentcache.demo.insight;

import dev.transparentcache.demo.shop.Catalog;
import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Event;
import dev.transparentcache.hibernate.TransparentCache.Subscription;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ResponseStatusException;

/** Writes by plain JDBC, unknown to Hibernate, and reports what that cost the shop's cache. */
@Component
class OutsideWriter {
  private static final int BOOKS_VISITED = 20;

  private final Catalog catalog;
  private final JdbcTemplate jdbc;
  private final TransparentCache cache;

  enum Write {
    PRICE("update book set price = case when price > 5 then price - 1 else 25 end where id = 1"),
    REVIEW(
        "insert into review (book_id, reader, stars, body) values (1, 'A batch job', 5, 'Imported"
            + " by plain JDBC.')"),
    NEW_BOOK(
        "insert into book (author_id, title, genre, price) values (2, 'The Unannounced Volume',"
            + " 'Poetry', 9.99)"),
    SHELF("update book set shelf = shelf + 1 where id <= 100");

    private final String sql;

    Write(String sql) {
      this.sql = sql;
    }
  }

  record Outcome(String sql, int rows, List<Lookup> evicted, long kept) {}

  OutsideWriter(Catalog catalog, JdbcTemplate jdbc, TransparentCache cache) {
    this.catalog = catalog;
    this.jdbc = jdbc;
    this.cache = cache;
  }

  synchronized Outcome run(Write write) {
    visitTheShop();
    List<Lookup> evicted = new CopyOnWriteArrayList<>();
    Subscription subscription =
        cache.listen(
            event -> {
              if (event.kind() == Event.Kind.EVICTION) {
                evicted.add(Lookup.of(event));
              }
            });
    try (subscription) {
      int rows = jdbc.update(write.sql);
      if (!cache.awaitCommits(Duration.ofSeconds(10))) {
        throw new ResponseStatusException(
            HttpStatus.SERVICE_UNAVAILABLE,
            "The cache did not catch up. It is " + cache.health().status());
      }
      return new Outcome(write.sql, rows, List.copyOf(evicted), cache.health().counts().entries());
    }
  }

  /** So that there is something to evict, and something to keep. */
  private void visitTheShop() {
    for (String genre : catalog.search("garden", 1).genres()) {
      catalog.browse(genre, 1);
    }
    for (int id = 1; id <= BOOKS_VISITED; id++) {
      catalog.book(id);
    }
  }
}
