package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

@Entity
public class Purchase {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  private @Nullable Long id;

  @ManyToOne(fetch = FetchType.LAZY, optional = false)
  private @Nullable Book book;

  private String title = "";
  private String customer = "";
  private int quantity;
  private BigDecimal total = BigDecimal.ZERO;

  protected Purchase() {}

  Purchase(Book book, String customer, int quantity) {
    this.book = book;
    this.title = book.getTitle();
    this.customer = customer;
    this.quantity = quantity;
    this.total = book.getPrice().multiply(BigDecimal.valueOf(quantity));
  }

  public long getId() {
    return Objects.requireNonNull(id, "not saved yet");
  }

  public Book getBook() {
    return Objects.requireNonNull(book);
  }

  public String getTitle() {
    return title;
  }

  public String getCustomer() {
    return customer;
  }

  public int getQuantity() {
    return quantity;
  }

  public BigDecimal getTotal() {
    return total;
  }
}
