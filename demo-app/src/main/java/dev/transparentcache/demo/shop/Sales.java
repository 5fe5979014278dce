package dev.transparentcache.demo.shop;

import java.util.Optional;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** What customers do: review and buy. */
@Service
@Transactional
public class Sales {
  private final Books books;
  private final Reviews reviews;
  private final Purchases purchases;

  public Sales(Books books, Reviews reviews, Purchases purchases) {
    this.books = books;
    this.reviews = reviews;
    this.purchases = purchases;
  }

  public void review(long bookId, String reader, int stars, String body) {
    reviews.save(new Review(books.getReferenceById(bookId), reader, stars, body));
  }

  /** The number of the order; empty if there are too few copies. */
  public Optional<Long> buy(long bookId, String customer, int copies) {
    if (books.sell(bookId, copies) == 0) {
      return Optional.empty();
    }
    Book book = books.findById(bookId).orElseThrow();
    return Optional.of(purchases.save(new Purchase(book, customer, copies)).getId());
  }

  public void discount(long bookId) {
    books.discount(bookId);
  }

  @Transactional(readOnly = true)
  public Optional<Purchase> receipt(long id) {
    return purchases.findById(id);
  }
}
