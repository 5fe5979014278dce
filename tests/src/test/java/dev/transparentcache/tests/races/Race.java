package dev.transparentcache.tests.races;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import java.util.List;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.junit.jupiter.api.BeforeEach;

/** An application whose statements can be paused, with the rows that each race starts from. */
abstract class Race {
  static final StatementPauses PAUSES = new StatementPauses();
  static final String RESTOCK = "update book set stock = stock + 1 where id = 1";

  static App app;

  @Entity(name = "Book")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @NaturalIdCache
  static class Book {
    @Id int id;

    @NaturalId(mutable = true)
    String isbn;

    String genre;
    int stock;

    @ElementCollection
    @CollectionTable(name = "review", joinColumns = @JoinColumn(name = "book_id"))
    @Column(name = "stars")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Integer> stars;

    @Override
    public String toString() {
      return id + " " + isbn + " " + stock;
    }
  }

  static App.Builder builder() {
    return App.with(
            "create table book (id int primary key, isbn text unique, genre text, stock int)",
            "create table review (book_id int, stars int); create index on review (book_id)",
            "create table person (id serial primary key, name text collate \"en-x-icu\", note"
                + " text)",
            "create index on person (name)")
        .entities(Book.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .option("max_staleness", "1h")
        // The scripts pause at the text of a select. TrapTest has those for basis queries.
        .option("keep_current", false)
        .option("reuse_rows", false)
        .wrapDataSource(PAUSES::wrap);
  }

  @BeforeEach
  void restoreRows() {
    app.writeOutside(
        "delete from book; delete from review; delete from person; insert into book values (1, 'a',"
            + " 'rare', 0), (2, 'b', 'common', 0), (3, 'c', 'common', 0); insert into review values"
            + " (1, 5), (2, 4); insert into person (name) values ('ada'), ('Bob'), ('cy'), ('Eve'),"
            + " ('gus'), ('Zoe')");
    app.factory().getCache().evictAllRegions();
    PAUSES.resetCounts();
  }

  static Read stock() {
    return app.sql("select stock from book where id = ?1", 1);
  }

  /** Its triggers are in place and it is known to be cacheable, but it has no entry. */
  static Read planned(Read read) {
    read.cache();
    app.factory().getCache().evictAllRegions();
    return read;
  }
}
