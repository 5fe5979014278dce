package dev.transparentcache.demo.shop;

import dev.transparentcache.demo.shop.Views.BookPage;
import dev.transparentcache.demo.shop.Views.Card;
import dev.transparentcache.demo.shop.Views.Details;
import dev.transparentcache.demo.shop.Views.Listing;
import dev.transparentcache.demo.shop.Views.Opinion;
import dev.transparentcache.demo.shop.Views.Profile;
import dev.transparentcache.demo.shop.Views.Seller;
import java.util.List;
import java.util.Optional;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Reads the shop's pages. */
@Service
@Transactional(readOnly = true)
public class Catalog {
  private static final int PAGE_SIZE = 12;
  private static final int RELATED = 4;

  private final Books books;
  private final Reviews reviews;

  public Catalog(Books books, Reviews reviews) {
    this.books = books;
    this.reviews = reviews;
  }

  public Listing browse(String genre, int page) {
    return listing(books.findByGenre(genre, request(page)));
  }

  public Listing search(String words, int page) {
    return listing(books.findByTitleContainingIgnoreCase(words, request(page)));
  }

  public Optional<Details> details(long id) {
    return books.findById(id).map(Details::new);
  }

  public Optional<BookPage> book(long id) {
    return books
        .findById(id)
        .map(
            book ->
                new BookPage(
                    new Details(book),
                    new Profile(book.getAuthor()),
                    reviews.rate(book),
                    reviews.findTop5ByBookOrderByIdDesc(book).stream().map(Opinion::new).toList(),
                    book.getAuthor().getBooks().stream()
                        .filter(other -> other.getId() != id)
                        .limit(RELATED)
                        .map(Card::new)
                        .toList()));
  }

  /** No write evicts it by hand. */
  @Cacheable("genres")
  public List<Books.Genre> genres() {
    return List.copyOf(books.summarizeGenres());
  }

  public List<Card> shelf(String genre) {
    return books.findByGenre(genre, request(1)).map(Card::new).getContent();
  }

  public List<Seller> bestsellers() {
    return books.findTop5ByOrderBySoldDescIdAsc().stream().map(Seller::new).toList();
  }

  private Listing listing(Page<Book> page) {
    return new Listing(
        page.map(Card::new).getContent(),
        page.getNumber() + 1,
        page.getTotalPages(),
        page.getTotalElements(),
        books.findGenres(),
        books.findTop5ByOrderBySoldDescIdAsc().stream().map(Card::new).toList());
  }

  private static Pageable request(int page) {
    return PageRequest.of(page - 1, PAGE_SIZE, Sort.by("id"));
  }
}
