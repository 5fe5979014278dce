package dev.transparentcache.benchmarks.workloads;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import java.util.List;
import java.util.random.RandomGenerator;
import org.hibernate.Session;
import org.jspecify.annotations.Nullable;

/**
 * Lists and totals whose results the writes really change. The books that are written and rated are
 * Zipfian.
 */
public final class Dashboard implements Workload {
  private static final int CATEGORIES = 24;
  private static final int WRITE_PERCENT = 5;

  private final int books;
  private final Zipfian popularBooks;

  @Entity(name = "Book")
  static class Book {
    @Id int id;
    int category;
    String title = "";
    BigDecimal price = BigDecimal.ZERO;
    int stock;
  }

  @Entity(name = "Review")
  static class Review {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    int id;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Book book;

    int stars;
  }

  /** With five reviews for each book. */
  public Dashboard(int books) {
    this.books = books;
    this.popularBooks = new Zipfian(books);
  }

  @Override
  public String name() {
    return "Dashboard";
  }

  @Override
  public List<Class<?>> entities() {
    return List.of(Book.class, Review.class);
  }

  @Override
  public String loadSql() {
    return """
    insert into book (id, category, title, price, stock)
      select i, i % 24, 'Book ' || i, 5 + i % 3000 / 100.0, floor(random() * 200) from generate_series(1, $B) i;
    insert into review (book_id, stars) select 1 + floor(random() * $B), 1 + i % 5 from generate_series(1, 5 * $B) i;
    create index on book (category);
    create index on review (book_id);
    """
        .replace("$B", Integer.toString(books));
  }

  @Override
  public int traceLength() {
    return 1500;
  }

  @Override
  public Operation next(RandomGenerator random) {
    int book = 1 + popularBooks.next(random);
    int category = random.nextInt(CATEGORIES);
    int kind = random.nextInt(100);
    return random.nextInt(100) < WRITE_PERCENT
        ? Operation.write(session -> write(session, kind, book))
        : Operation.read((session, queries) -> read(session, queries, kind, book, category));
  }

  private static void read(Session session, Queries queries, int kind, int book, int category) {
    if (kind < 25) {
      queries.list(
          session,
          Object[].class,
          "select id, title, stock from Book where category = ?1 and stock < 10 order by stock, id",
          20,
          category);
    } else if (kind < 50) {
      queries.list(
          session,
          Object[].class,
          "select category, count(*), sum(stock), sum(price * stock) from Book group by category"
              + " order by category",
          0);
    } else if (kind < 75) {
      queries.list(
          session,
          Object[].class,
          "select count(*), avg(stars) from Review where book.id = ?1",
          0,
          book);
    } else {
      queries.list(
          session,
          Object[].class,
          "select b.id, b.title, count(*) from Review r join r.book b where b.category = ?1 group"
              + " by b.id, b.title order by count(*) desc, b.id",
          10,
          category);
    }
  }

  /** A review, or a sale that restocks what it sells out. */
  private static void write(Session session, int kind, int book) {
    if (kind < 50) {
      Review review = new Review();
      review.book = session.getReference(Book.class, book);
      review.stars = 1 + kind % 5;
      session.persist(review);
    } else {
      session
          .createMutationQuery(
              "update Book set stock = case when stock = 0 then 20 else stock - 1 end where id ="
                  + " ?1")
          .setParameter(1, book)
          .executeUpdate();
    }
  }
}
