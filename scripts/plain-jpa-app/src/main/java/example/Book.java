package example;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Book {
  @Id private String title = "";
  private String genre = "";

  protected Book() {}

  Book(String title, String genre) {
    this.title = title;
    this.genre = genre;
  }
}
