package dev.transparentcache.benchmarks.workloads;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.List;
import java.util.random.RandomGenerator;
import org.hibernate.Session;
import org.jspecify.annotations.Nullable;

/**
 * A browsing mix in the spirit of TPC-W. Books and search words are Zipfian, categories uniform.
 */
public final class Bookshop implements Workload {
  private static final int CATEGORIES = 24;
  private static final int WORDS = 500;

  private final int writePercent;
  private final int books;
  private final Zipfian popularBooks;
  private final Zipfian popularWords = new Zipfian(WORDS);

  @Entity(name = "Author")
  static class Author {
    @Id int id;
    String name = "";
  }

  @Entity(name = "Category")
  static class Category {
    @Id int id;
    String name = "";
  }

  @Entity(name = "Book")
  static class Book {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    int id;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Author author;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Category category;

    String title = "";
    String summary = "";
    int price;
    int stock;

    @Override
    public String toString() {
      return id + title + price + "/" + stock;
    }
  }

  @Entity(name = "Review")
  static class Review {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    int id;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Book book;

    int stars;
    String body = "";
  }

  @Entity(name = "Sale")
  static class Sale {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    int id;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Book book;

    int quantity;
  }

  public Bookshop(int writePercent, int books) {
    this.writePercent = writePercent;
    this.books = books;
    this.popularBooks = new Zipfian(books);
  }

  @Override
  public String name() {
    return "Bookshop, " + writePercent + "% writes";
  }

  @Override
  public List<Class<?>> entities() {
    return List.of(Author.class, Category.class, Book.class, Review.class, Sale.class);
  }

  @Override
  public String loadSql() {
    return """
    insert into author (id, name) select i, 'Author ' || i from generate_series(0, $B / 4) i;
    insert into category (id, name) select i, 'Category ' || i from generate_series(0, 23) i;
    insert into book (author_id, category_id, title, summary, price, stock)
      select i / 4, i % 24, format('w%sx w%sx w%sx', floor(random() * 500), floor(random() * 500), floor(random() * 500)),
        repeat(md5(i::text), 7), 500 + i % 3000, 1000 from generate_series(1, $B) i;
    insert into review (book_id, stars, body) select 1 + floor(random() * $B), 1 + i % 5, repeat(md5(i::text), 4) from generate_series(1, 5 * $B) i;
    insert into sale (book_id, quantity) select 1 + floor(random() * $B), 1 + i % 3 from generate_series(1, 3 * $B) i;
    create index on book (category_id, id);
    create index on book (author_id);
    create index on review (book_id, id);
    create index on sale (book_id);
    """
        .replace("$B", Integer.toString(books));
  }

  @Override
  public int traceLength() {
    return books;
  }

  @Override
  public Operation next(RandomGenerator random) {
    int book = 1 + popularBooks.next(random);
    int category = random.nextInt(CATEGORIES);
    String word = "w" + popularWords.next(random) + "x";
    int kind = random.nextInt(100);
    return random.nextInt(100) < writePercent
        ? write(kind, book, category, word)
        : Operation.read((session, queries) -> read(session, queries, kind, book, category, word));
  }

  private static void read(
      Session session, Queries queries, int kind, int book, int category, String word) {
    if (kind < 30) {
      queries.list(
          session,
          Book.class,
          "from Book b join fetch b.author join fetch b.category where b.id = ?1",
          0,
          book);
    } else if (kind < 40) {
      queries.list(
          session,
          Object[].class,
          "select stars, body from Review where book.id = ?1 order by id desc",
          5,
          book);
    } else if (kind < 55) {
      queries.list(
          session,
          Object[].class,
          "select count(*), avg(stars) from Review where book.id = ?1",
          0,
          book);
    } else if (kind < 70) {
      queries.list(
          session,
          Object[].class,
          "select b.id, b.title, b.author.name from Book b where b.category.id = ?1 order by b.id"
              + " desc",
          10,
          category);
    } else if (kind < 90) {
      queries.list(
          session,
          Object[].class,
          "select b.id, b.title, b.author.name from Book b where b.title like ?1 order by b.title,"
              + " b.id",
          10,
          "%" + word + "%");
    } else {
      queries.list(
          session,
          Object[].class,
          "select b.id, b.title from Sale s join s.book b where b.category.id = ?1 group by b.id,"
              + " b.title order by sum(s.quantity) desc, b.id",
          10,
          category);
    }
  }

  private static Operation write(int kind, int id, int category, String word) {
    return Operation.write(
        session -> {
          if (kind < 45) {
            Review review = new Review();
            review.book = session.getReference(Book.class, id);
            review.stars = 1 + kind % 5;
            review.body = word.repeat(20);
            session.persist(review);
          } else if (kind < 80) {
            Sale sale = new Sale();
            sale.book = session.getReference(Book.class, id);
            sale.quantity = 1;
            session
                .createMutationQuery("update Book set stock = stock - 1 where id = ?1")
                .setParameter(1, id)
                .executeUpdate();
            session.persist(sale);
          } else if (kind < 97) {
            session
                .createMutationQuery("update Book set price = price + 1 where id = ?1")
                .setParameter(1, id)
                .executeUpdate();
          } else {
            Book book = new Book();
            book.author = session.getReference(Author.class, id / 4);
            book.category = session.getReference(Category.class, category);
            book.title = word + " sequel";
            session.persist(book);
          }
        });
  }
}
