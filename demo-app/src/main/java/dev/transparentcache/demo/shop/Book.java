package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

@Entity
@SuppressWarnings("UnusedVariable") // queries read the fields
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
}
