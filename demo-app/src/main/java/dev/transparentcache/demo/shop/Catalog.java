package dev.transparentcache.demo.shop;

import java.util.List;
import java.util.Optional;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** What the shop's pages show. */
@Service
@Transactional(readOnly = true)
public class Catalog {
  private static final int PAGE_SIZE = 12;

  private final Books books;
  private final Authors authors;
  private final Reviews reviews;

  /** One page of books, numbered from 1. */
  public record Listing(
      List<Books.Card> books,
      int page,
      int pages,
      long total,
      List<String> genres,
      List<Books.Card> bestsellers) {}

  public record BookPage(
      Books.Details book,
      Authors.Profile author,
      Reviews.Rating rating,
      List<Reviews.Opinion> reviews,
      List<Books.Card> related) {}

  public Catalog(Books books, Authors authors, Reviews reviews) {
    this.books = books;
    this.authors = authors;
    this.reviews = reviews;
  }

  public Listing browse(String genre, int page) {
    return listing(books.findByGenre(genre, request(page)));
  }

  public Listing search(String words, int page) {
    return listing(books.findByTitleContainingIgnoreCase(words, request(page)));
  }

  public Optional<Books.Details> details(long id) {
    return books.findDetailsById(id);
  }

  public Optional<BookPage> book(long id) {
    return books
        .findDetailsById(id)
        .map(
            book ->
                new BookPage(
                    book,
                    authors.findProfileById(book.authorId()),
                    reviews.rate(id),
                    reviews.findTop5ByBookIdOrderByIdDesc(id),
                    books.findTop4ByAuthorIdAndIdNotOrderById(book.authorId(), id)));
  }

  private Listing listing(Page<Books.Card> page) {
    return new Listing(
        page.getContent(),
        page.getNumber() + 1,
        page.getTotalPages(),
        page.getTotalElements(),
        books.findGenres(),
        books.findTop5ByOrderBySoldDescIdAsc());
  }

  private static Pageable request(int page) {
    return PageRequest.of(page - 1, PAGE_SIZE, Sort.by("id"));
  }
}
