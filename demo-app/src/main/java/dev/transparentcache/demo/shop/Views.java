package dev.transparentcache.demo.shop;

import java.math.BigDecimal;
import java.util.List;

/** What the pages show of the entities. Equal pages have equal views. */
public final class Views {
  private Views() {}

  public record Card(long id, String title, String authorName, BigDecimal price) {
    Card(Book book) {
      this(book.getId(), book.getTitle(), book.getAuthor().getName(), book.getPrice());
    }
  }

  public record Seller(long id, String title, int sold) {
    Seller(Book book) {
      this(book.getId(), book.getTitle(), book.getSold());
    }
  }

  public record Details(
      long id,
      String title,
      String genre,
      String blurb,
      int published,
      BigDecimal price,
      int stock) {
    Details(Book book) {
      this(
          book.getId(),
          book.getTitle(),
          book.getGenre(),
          book.getBlurb(),
          book.getPublished(),
          book.getPrice(),
          book.getStock());
    }
  }

  public record Profile(String name, String biography) {
    Profile(Author author) {
      this(author.getName(), author.getBiography());
    }
  }

  public record Opinion(String reader, int stars, String body) {
    Opinion(Review review) {
      this(review.getReader(), review.getStars(), review.getBody());
    }
  }

  /** One page of books, numbered from 1. */
  public record Listing(
      List<Card> books,
      int page,
      int pages,
      long total,
      List<String> genres,
      List<Card> bestsellers) {}

  public record BookPage(
      Details book,
      Profile author,
      Reviews.Rating rating,
      List<Opinion> reviews,
      List<Card> related) {}
}
