package dev.transparentcache.consumer.library;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

@Entity
@SuppressWarnings("UnusedVariable") // queries read the fields
public class Book {
  @Id private Long id;
  private String title;
  private String genre;
  private int price;

  @ManyToOne(fetch = FetchType.LAZY)
  private Shelf shelf;

  protected Book() {}

  public Book(long id, String title, String genre, int price) {
    this.id = id;
    this.title = title;
    this.genre = genre;
    this.price = price;
  }

  public String getTitle() {
    return title;
  }

  public void setTitle(String title) {
    this.title = title;
  }

  public Shelf getShelf() {
    return shelf;
  }

  public int getPrice() {
    return price;
  }

  public void setPrice(int price) {
    this.price = price;
  }

  public Long getId() {
    return id;
  }
}
