package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import org.jspecify.annotations.Nullable;

@Entity
@SuppressWarnings("UnusedVariable") // queries read the fields
public class Review {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  private @Nullable Long id;

  private long bookId;
  private String reader = "";
  private int stars;
  private String body = "";

  protected Review() {}

  Review(long bookId, String reader, int stars, String body) {
    this.bookId = bookId;
    this.reader = reader;
    this.stars = stars;
    this.body = body;
  }
}
