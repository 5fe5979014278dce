package dev.transparentcache.demo.insight;

import dev.transparentcache.demo.shop.Catalog;
import dev.transparentcache.demo.shop.Views;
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
    SALE(
        "update book set sold = (select max(sold) + 1 from book) where id = (select id from book"
            + " order by sold desc, id offset 5 limit 1)"),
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

  record Outcome(
      String sql,
      int rows,
      List<Lookup> evicted,
      List<Lookup> renewed,
      long kept,
      List<String> bestsellers) {}

  OutsideWriter(Catalog catalog, JdbcTemplate jdbc, TransparentCache cache) {
    this.catalog = catalog;
    this.jdbc = jdbc;
    this.cache = cache;
  }

  synchronized Outcome run(Write write) {
    visitTheShop();
    List<Lookup> evicted = new CopyOnWriteArrayList<>();
    List<Lookup> renewed = new CopyOnWriteArrayList<>();
    Subscription subscription =
        cache.listen(
            event -> {
              if (event.kind() == Event.Kind.EVICTION) {
                evicted.add(Lookup.of(event));
              } else if (Lookup.isRenewal(event)) {
                renewed.add(Lookup.of(event));
              }
            });
    try (subscription) {
      int rows = jdbc.update(write.sql);
      if (!cache.awaitCommits(Duration.ofSeconds(10))) {
        throw new ResponseStatusException(
            HttpStatus.SERVICE_UNAVAILABLE,
            "The cache did not catch up. It is " + cache.health().status());
      }
      long kept = cache.health().counts().entries();
      List<String> bestsellers =
          visitTheShop().bestsellers().stream().map(Views.Card::title).toList();
      return new Outcome(
          write.sql, rows, List.copyOf(evicted), List.copyOf(renewed), kept, bestsellers);
    }
  }

  /**
   * Before a write, so that there is something to change; after it, since a reader works changes
   * in.
   */
  private Views.Listing visitTheShop() {
    Views.Listing found = catalog.search("garden", 1);
    for (String genre : found.genres()) {
      catalog.browse(genre, 1);
    }
    for (int id = 1; id <= BOOKS_VISITED; id++) {
      catalog.book(id);
    }
    return found;
  }
}
