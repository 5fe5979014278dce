package dev.transparentcache.tests.computed;

import dev.transparentcache.tests.support.App;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.Session;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.ParamDef;

/** Books and their authors, for values to be computed from. */
final class Shop {
  private Shop() {}

  @Entity(name = "Author")
  static class Author {
    @Id int id;
    String name;

    @OneToMany(mappedBy = "author")
    @OrderBy("id")
    List<Book> books = new ArrayList<>();

    String getName() {
      return name;
    }

    List<Book> getBooks() {
      return books;
    }
  }

  @Entity(name = "Book")
  @FilterDef(
      name = "cheap",
      defaultCondition = "price < :most",
      parameters = @ParamDef(name = "most", type = Integer.class))
  @org.hibernate.annotations.Filter(name = "cheap")
  static class Book {
    @Id int id;
    String title;
    int price;

    @ManyToOne(fetch = FetchType.LAZY)
    Author author;
  }

  static App start(Consumer<App.Builder> change) {
    App.Builder builder =
        App.with().entities(Author.class, Book.class).option("cache_all_queries", true);
    change.accept(builder);
    App app = builder.start();
    app.writeOutside(
        "insert into author (id, name) select n, 'author ' || n from generate_series(1, 4) n",
        "insert into book (id, title, price, author_id) select n, 'book ' || n, 10 * n, 1 + n % 4"
            + " from generate_series(1, 12) n");
    return app;
  }

  /** A find and a lazy association. */
  static String label(Session session, int id) {
    Book book = session.find(Book.class, id);
    return book == null ? "none" : book.title + " by " + book.author.getName();
  }

  /** A lazy collection. */
  static List<String> titlesOf(Session session, int author) {
    return session.find(Author.class, author).getBooks().stream().map(book -> book.title).toList();
  }

  static long total(Session session, int below) {
    return session
        .createQuery("select coalesce(sum(price), 0) from Book where id < ?1", Long.class)
        .setParameter(1, below)
        .getSingleResult();
  }
}
