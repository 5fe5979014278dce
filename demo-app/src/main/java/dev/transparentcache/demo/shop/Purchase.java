package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

@Entity
@SuppressWarnings("UnusedVariable") // queries read the fields
public class Purchase {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  private @Nullable Long id;

  private long bookId;
  private String title = "";
  private String customer = "";
  private int quantity;
  private BigDecimal total = BigDecimal.ZERO;

  protected Purchase() {}

  Purchase(Books.Details book, String customer, int quantity) {
    this.bookId = book.id();
    this.title = book.title();
    this.customer = customer;
    this.quantity = quantity;
    this.total = book.price().multiply(BigDecimal.valueOf(quantity));
  }

  long id() {
    return Objects.requireNonNull(id, "not saved yet");
  }
}
