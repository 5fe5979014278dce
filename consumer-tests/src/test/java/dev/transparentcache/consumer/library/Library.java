package dev.transparentcache.consumer.library;

import java.util.stream.Collectors;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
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
  private final Transactions transactions;

  Library(Books books, Transactions transactions) {
    this.transactions = transactions;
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

  /** A find, a lazy association and a lazy collection, and then a read-only service's page. */
  @GetMapping("/books/{id}")
  String book(@PathVariable long id) {
    Book book = books.findById(id).orElseThrow();
    return book.getTitle()
        + " on "
        + book.getShelf().getLabel()
        + " with "
        + book.getShelf().getBooks().stream().map(Book::getTitle).toList()
        + ", "
        + transactions.readOnly(
            () ->
                books.findByGenre("novel", PageRequest.of(0, 1, Sort.by("id"))).getTotalElements())
        + " novels";
  }

  /** The find's transaction is read-only, and has ended before the save's begins. */
  @PostMapping("/books/{id}/price")
  void raisePrice(@PathVariable long id) {
    Book book = books.findById(id).orElseThrow();
    book.setPrice(book.getPrice() + 1);
    books.save(book);
  }
}
