package dev.transparentcache.tests.queries;

import dev.transparentcache.tests.support.App;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;

/** A small schema and its rows, for the tests of query shapes. */
final class Bookshop {
  private Bookshop() {}

  @Entity(name = "Book")
  @Table(name = "book")
  static class Book {
    @Id int id;

    @Column(name = "author_id")
    Integer author;

    String title;
    String genre;
    Integer year;
  }

  @Entity(name = "Review")
  @Table(name = "review")
  static class Review {
    @Id int id;
    int stars;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "book_id")
    Book book;
  }

  /** With entities for two of its tables, and these parameters of the driver's URL. */
  static App.Builder mapped(String driver) {
    return app()
        .entities(Book.class, Review.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .pool(pool -> pool.setJdbcUrl(pool.getJdbcUrl() + "?" + driver));
  }

  static App.Builder app() {
    return App.with(
        """
        create table author (id int primary key, name text, country text, bio text);
        create table book (id int primary key, author_id int references author on delete cascade, title text collate "C", genre varchar(20),
          price numeric(8, 2), cost numeric(8, 2), year int, notes text);
        create table review (id int primary key, book_id int references book on delete cascade, stars int not null, body text);
        create table tag (id int primary key, label text);
        create table book_tag (book_id int references book on delete cascade, tag_id int references tag, primary key (book_id, tag_id));
        create index on book (author_id);
        create index on review (book_id);
        insert into author values (1, 'Austen', 'UK', ''), (2, 'Verne', 'FR', ''), (3, 'Twain', 'US', '');
        insert into book values (1, 1, 'Emma', 'novel', 10, 5, 1815, ''), (2, 1, 'Persuasion', 'novel', 12, 13, 1817, ''),
          (3, 2, 'So hot an island', 'rare', 30, 9, 1875, ''), (4, 3, 'Roughing It', 'travel', 8, 4, 1872, ''),
          (5, null, 'Beowulf', null, null, null, null, '');
        insert into review values (1, 1, 5, ''), (2, 1, 3, ''), (3, 3, 5, ''), (4, 4, 2, '');
        insert into tag values (1, 'classic'), (2, 'sea');
        insert into book_tag values (1, 1), (3, 2);
        """);
  }
}
