package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import org.jspecify.annotations.Nullable;

@Entity
@SuppressWarnings("UnusedVariable") // only queries read book
public class Review {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  private @Nullable Long id;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  private @Nullable Book book;

  private String reader = "";
  private int stars;
  private String body = "";

  protected Review() {}

  Review(Book book, String reader, int stars, String body) {
    this.book = book;
    this.reader = reader;
    this.stars = stars;
    this.body = body;
  }

  public String getReader() {
    return reader;
  }

  public int getStars() {
    return stars;
  }

  public String getBody() {
    return body;
  }
}
