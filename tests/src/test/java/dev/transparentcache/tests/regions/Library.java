package dev.transparentcache.tests.regions;

import static org.hibernate.annotations.CacheConcurrencyStrategy.NONSTRICT_READ_WRITE;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_ONLY;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;
import static org.hibernate.annotations.CacheConcurrencyStrategy.TRANSACTIONAL;

import dev.transparentcache.tests.support.App;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.ColumnTransformer;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.annotations.SQLRestriction;

/** Cached entities and collections of each kind. */
final class Library {
  static final String ROWS =
      "delete from book_topic; delete from keyword; delete from portrait; delete from topic; delete"
          + " from book; delete from author; delete from country; delete from disc; delete from"
          + " medium; delete from animal; delete from van; delete from vehicle; delete from copy;"
          + " delete from folder; delete from member_extra; delete from member; delete from loan;"
          + " insert into country (id, name) values (1, 'at'), (2, 'be'); insert into author (id,"
          + " name, version) values (1, 'ada', 0), (2, 'bob', 0), (3, 'cy', 0); insert into book"
          + " (id, author_id, title, published) values (1, 1, 'a', 2001), (2, 1, 'b', 2002), (3, 2,"
          + " 'c', 2003); insert into topic (id, label) values (1, 'x'), (2, 'y'); insert into"
          + " book_topic (book_id, topic_id) values (1, 1), (2, 2); insert into keyword (book_id,"
          + " place, word) values (1, 0, 'k'), (1, 1, 'l'), (2, 0, 'm'); insert into medium (id,"
          + " name) values (1, 'm'), (2, 'n'); insert into disc (id, tracks) values (1, 5), (2, 6);"
          + " insert into animal (dtype, id, name, tricks) values ('Dog', 1, 'rex', 1), ('Animal',"
          + " 2, 'tom', null); insert into van (id, wheels, load) values (1, 4, 1), (2, 4, 2);"
          + " insert into copy (book, number, shelf) values (1, 1, 1), (1, 2, 1), (2, 1, 1); insert"
          + " into folder (id, parent_id) values (1, null), (2, 1), (3, null); insert into member"
          + " (id, active, country_id) values (1, true, 1), (2, true, 2); insert into member_extra"
          + " (id, bio) values (1, 'p'), (2, 'q')";

  private Library() {}

  static App.Builder mapped(App.Builder app) {
    return app.entities(
        Country.class,
        Author.class,
        Portrait.class,
        Book.class,
        Topic.class,
        Medium.class,
        Disc.class,
        Animal.class,
        Dog.class,
        Vehicle.class,
        Van.class,
        Copy.class,
        Folder.class,
        Member.class);
  }

  static App.Builder builder() {
    return mapped(App.with("create table loan (member int)"));
  }

  @Entity(name = "Country")
  @Cache(usage = READ_ONLY)
  @Immutable
  static class Country {
    @Id int id;
    String name;

    @Override
    public String toString() {
      return name;
    }
  }

  @Entity(name = "Author")
  @Cache(usage = READ_WRITE, region = "authors")
  @NaturalIdCache
  static class Author {
    @Id int id;

    @NaturalId(mutable = true)
    String name;

    @Version int version;

    @OneToMany(mappedBy = "author")
    @OrderBy("published")
    @SQLRestriction("published > 2000")
    @Cache(usage = READ_WRITE)
    List<Book> books = new ArrayList<>();

    @Override
    public String toString() {
      return id + " " + name;
    }
  }

  @Entity(name = "Book")
  @Cache(usage = NONSTRICT_READ_WRITE)
  static class Book {
    @Id int id;
    String title;
    int published;

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.CASCADE)
    Author author;

    @ManyToMany
    @JoinTable(
        name = "book_topic",
        joinColumns = @JoinColumn(name = "book_id"),
        inverseJoinColumns = @JoinColumn(name = "topic_id"))
    @OrderBy("label")
    @BatchSize(size = 10)
    @Cache(usage = NONSTRICT_READ_WRITE)
    Set<Topic> topics = new HashSet<>();

    @ElementCollection
    @CollectionTable(name = "keyword", joinColumns = @JoinColumn(name = "book_id"))
    @OrderColumn(name = "place")
    @Column(name = "word")
    @Fetch(FetchMode.SUBSELECT)
    @Cache(usage = TRANSACTIONAL)
    List<String> keywords = new ArrayList<>();

    @Override
    public String toString() {
      return id + " " + title;
    }
  }

  @Entity(name = "Topic")
  @Cache(usage = TRANSACTIONAL)
  static class Topic {
    @Id int id;
    String label;

    @OneToOne(mappedBy = "topic")
    Portrait portrait;

    @Override
    public String toString() {
      return label + (portrait == null ? "" : " with portrait " + portrait.id);
    }
  }

  @Entity(name = "Portrait")
  @Cache(usage = READ_WRITE)
  static class Portrait {
    @Id int id;

    @OneToOne(fetch = FetchType.LAZY)
    Topic topic;
  }

  @Entity(name = "Medium")
  @Inheritance(strategy = InheritanceType.JOINED)
  @Cache(usage = READ_WRITE)
  static class Medium {
    @Id int id;
    String name;

    @Override
    public String toString() {
      return name;
    }
  }

  @Entity(name = "Disc")
  static class Disc extends Medium {
    int tracks;

    @Override
    public String toString() {
      return name + tracks;
    }
  }

  @Entity(name = "Animal")
  @Cache(usage = READ_WRITE)
  static class Animal {
    @Id int id;

    @ColumnTransformer(read = "lower(name)")
    String name;

    @Override
    public String toString() {
      return name;
    }
  }

  @Entity(name = "Dog")
  static class Dog extends Animal {
    Integer tricks;

    @Override
    public String toString() {
      return name + tricks;
    }
  }

  @Entity(name = "Vehicle")
  @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
  @Cache(usage = READ_WRITE)
  static class Vehicle {
    @Id int id;
    int wheels;

    @Override
    public String toString() {
      return "wheels " + wheels;
    }
  }

  @Entity(name = "Van")
  static class Van extends Vehicle {
    int load;

    @Override
    public String toString() {
      return super.toString() + " load " + load;
    }
  }

  @Embeddable
  record CopyId(int number, int book) implements Serializable {}

  @Entity(name = "Copy")
  @Cache(usage = READ_WRITE)
  static class Copy {
    @EmbeddedId CopyId id;
    int shelf;

    @Override
    public String toString() {
      return id + " " + shelf;
    }
  }

  @Entity(name = "Folder")
  @Cache(usage = READ_WRITE)
  static class Folder {
    @Id int id;

    @ManyToOne(fetch = FetchType.LAZY)
    Folder parent;

    @OneToMany(mappedBy = "parent", fetch = FetchType.EAGER)
    @Fetch(FetchMode.SELECT)
    @OrderBy
    @Cache(usage = READ_WRITE)
    List<Folder> children = new ArrayList<>();

    @Override
    public String toString() {
      return id + " " + children;
    }
  }

  @Entity(name = "Member")
  @SecondaryTable(name = "member_extra")
  @SQLRestriction("active = true")
  @Cache(usage = READ_WRITE)
  static class Member {
    @Id int id;
    boolean active;

    @Column(table = "member_extra")
    String bio;

    @Formula("(select count(*) from loan l where l.member = id)")
    long loans;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    Country country;

    @Override
    public String toString() {
      return id + " " + bio + " " + loans + " " + country;
    }
  }
}
