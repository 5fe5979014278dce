package dev.transparentcache.consumer.library;

import java.util.stream.Collectors;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** An application that knows nothing of the cache. Its handlers rely on open-in-view. */
@SpringBootApplication
@EnableCaching
@RestController
public class Library {
  private final Books books;

  Library(Books books) {
    this.books = books;
  }

  @GetMapping("/{genre}/shelves")
  String shelves(@PathVariable String genre) {
    return books.findByGenreOrderById(genre).stream()
        .map(book -> book.getShelf().getLabel())
        .collect(Collectors.joining(","));
  }

  /** Three transactions on one session and one connection. */
  @PostMapping("/{genre}/books/{id}")
  String add(@PathVariable String genre, @PathVariable long id) {
    long before = books.countByGenre(genre);
    books.save(new Book(id, "Untitled", genre, 1));
    return before + "," + books.countByGenre(genre) + "," + books.countByGenre(genre);
  }
}
