package dev.transparentcache.consumer.storefront;

import dev.transparentcache.consumer.library.Book;
import dev.transparentcache.consumer.library.Books;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.transaction.annotation.Transactional;

/** A service with {@code @Cacheable} methods, and no eviction for any write. */
public class Prices {
  private final Books books;
  private final AtomicInteger runs = new AtomicInteger();

  Prices(Books books) {
    this.books = books;
  }

  public int runs() {
    return runs.get();
  }

  @Cacheable("labels")
  @Transactional(readOnly = true)
  public Optional<String> label(long id) {
    runs.incrementAndGet();
    return books.findById(id).map(book -> book.getTitle() + " on " + book.getShelf().getLabel());
  }

  @Cacheable(cacheNames = "highest", sync = true)
  public int highest(String genre) {
    runs.incrementAndGet();
    return books.highestPrice(genre);
  }

  @Cacheable(cacheNames = "checked", unless = "#result > 500")
  public int checkedPrice(long id) {
    runs.incrementAndGet();
    int price = books.findById(id).orElseThrow().getPrice();
    if (price < 0) {
      throw new IllegalStateException("negative");
    }
    return price;
  }

  @Cacheable("entities")
  public Book book(long id) {
    runs.incrementAndGet();
    return books.findById(id).orElseThrow();
  }

  @CacheEvict(cacheNames = "labels", allEntries = true)
  public void forgetLabels() {}

  @CachePut("labels")
  public Optional<String> putLabel(long id) {
    return Optional.of("from nowhere");
  }
}
