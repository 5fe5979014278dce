package dev.transparentcache.tests.upkeep;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import jakarta.persistence.Cacheable;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.math.BigDecimal;
import java.util.List;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** A bookshop whose results are always kept current, with the rows that each test starts from. */
abstract class Store {
  static final StatementPauses PAUSES = new StatementPauses();

  /** Part of the SQL of a basis query, whole or residual. */
  static final String BASIS = ") h on false";

  static final String RESIDUAL = "transparent_cache_late";

  static App app;

  @Entity(name = "Author")
  @Cacheable
  static class Author {
    @Id int id;
    String name;

    @OneToMany(mappedBy = "author")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    @OrderBy("id")
    List<Book> books;

    @ElementCollection
    @CollectionTable(name = "alias", joinColumns = @JoinColumn(name = "author_id"))
    @Column(name = "name")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<String> aliases;

    @Override
    public String toString() {
      return id + " " + name;
    }
  }

  @Entity(name = "Book")
  @Cacheable
  static class Book {
    @Id int id;

    @ManyToOne(fetch = FetchType.LAZY)
    Author author;

    String title;
    String genre;
    BigDecimal price;
    Integer stock;

    @Override
    public String toString() {
      return id + " " + title + " " + genre + " " + price + " " + stock;
    }
  }

  @Entity(name = "Sale")
  static class Sale {
    @Id int id;

    @ManyToOne(fetch = FetchType.LAZY)
    Book book;

    int quantity;
  }

  static App.Builder builder() {
    return App.with(
            """
            create table author (id int primary key, name text);
            create table alias (author_id int, name text);
            create table book (id int primary key, author_id int, title text collate "en-x-icu", genre text collate "en-x-icu",
              price numeric, stock int, facts jsonb, tags text[], blurb text, weight float8);
            create table sale (id serial primary key, book_id int, quantity int not null);
            create index on book (author_id);
            create index on sale (book_id);
            """)
        .entities(Author.class, Book.class, Sale.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .option("max_staleness", "1h")
        .wrapDataSource(PAUSES::wrap);
  }

  @BeforeAll
  static void start() {
    app = builder().option("keep_current", "always").start();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void restoreRows() {
    stock(app);
    PAUSES.resetCounts();
  }

  /** Book n costs n, has n in stock, and has been sold n times. */
  static void stock(App shop) {
    shop.writeOutside(
        """
        delete from author; delete from alias; delete from book; delete from sale;
        insert into author select i, 'author ' || i from generate_series(1, 4) i;
        insert into alias values (1, 'x'), (1, 'x'), (1, 'y'), (2, 'z');
        insert into book select i, 1 + i % 4, chr(case when i % 2 = 0 then 65 else 97 end + i % 26) || i, (array['crime', 'Poetry', 'travel'])[1 + i % 3],
          i::numeric(6, 2), i, jsonb_build_object('pages', i), array['t' || i % 5], 'a quiet tale', i from generate_series(1, 30) i;
        insert into sale (book_id, quantity) select id, 1 from book, generate_series(1, id);
        """);
    shop.factory().getCache().evictAllRegions();
  }

  /** A native query, whose first run only tells the cache its columns. */
  static Read sql(String sql, Object... parameters) {
    Read read = app.sql(sql, parameters);
    read.run();
    app.factory().getCache().evictAllRegions();
    return sql.contains(" order by ") ? read.ordered() : read;
  }
}
