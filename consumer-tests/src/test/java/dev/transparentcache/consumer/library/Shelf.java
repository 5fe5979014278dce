package dev.transparentcache.consumer.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.List;

@Entity
public class Shelf {
  @Id private Long id;
  private String label;

  @OneToMany(mappedBy = "shelf")
  @OrderBy
  private List<Book> books;

  public String getLabel() {
    return label;
  }

  public List<Book> getBooks() {
    return books;
  }
}
