package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

@Entity
public class Book {
  @Id private long id;
  private String title = "";
  private String genre = "";
  private String blurb = "";
  private int published;
  private BigDecimal price = BigDecimal.ZERO;
  private int stock;
  private int sold;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  private @Nullable Author author;

  protected Book() {}

  public long getId() {
    return id;
  }

  public String getTitle() {
    return title;
  }

  public String getGenre() {
    return genre;
  }

  public String getBlurb() {
    return blurb;
  }

  public int getPublished() {
    return published;
  }

  public BigDecimal getPrice() {
    return price;
  }

  public int getStock() {
    return stock;
  }

  public Author getAuthor() {
    return Objects.requireNonNull(author);
  }

  public int getSold() {
    return sold;
  }
}
