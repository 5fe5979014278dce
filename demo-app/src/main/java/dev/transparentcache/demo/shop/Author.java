package dev.transparentcache.demo.shop;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.ArrayList;
import java.util.List;

@Entity
public class Author {
  @Id private long id;
  private String name = "";
  private String biography = "";

  @OneToMany(mappedBy = "author")
  @OrderBy("id")
  private List<Book> books = new ArrayList<>();

  protected Author() {}

  public String getName() {
    return name;
  }

  public String getBiography() {
    return biography;
  }

  public List<Book> getBooks() {
    return books;
  }
}
