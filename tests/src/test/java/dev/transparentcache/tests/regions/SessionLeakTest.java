package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hibernate.annotations.CacheConcurrencyStrategy.READ_WRITE;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKeyJoinColumn;
import jakarta.persistence.OneToMany;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.annotations.SortNatural;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What Hibernate offers for caching can differ from the rows, by a session's doing or a mapping's.
 */
class SessionLeakTest {
  private static App app;

  @Entity(name = "Shelf")
  @Cache(usage = READ_WRITE)
  @FilterDef(name = "visible", applyToLoadByKey = true)
  @Filter(name = "visible", condition = "id <> 1")
  static class Shelf {
    @Id int id;
    int room;

    @OneToMany(mappedBy = "shelf")
    @Cache(usage = READ_WRITE)
    List<Tome> bag;

    @OneToMany(mappedBy = "shelf")
    @BatchSize(size = 5)
    @Cache(usage = READ_WRITE)
    List<Tome> batched;

    @OneToMany(mappedBy = "shelf")
    @Cache(usage = READ_WRITE)
    Set<Tome> set;

    @OneToMany(mappedBy = "shelf")
    @SortNatural
    @Cache(usage = READ_WRITE)
    SortedSet<Tome> sorted;

    @ElementCollection
    @CollectionTable(name = "rating", joinColumns = @JoinColumn(name = "shelf_id"))
    @MapKeyJoinColumn(name = "tome_id")
    @Column(name = "stars")
    @Cache(usage = READ_WRITE)
    Map<Tome, Integer> ratings;

    @ElementCollection
    @CollectionTable(name = "loan", joinColumns = @JoinColumn(name = "shelf_id"))
    @Cache(usage = READ_WRITE)
    List<Loan> loans;

    @ElementCollection
    @CollectionTable(name = "gift", joinColumns = @JoinColumn(name = "shelf_id"))
    @Cache(usage = READ_WRITE)
    List<Gift> gifts;

    @ElementCollection(fetch = FetchType.EAGER)
    @CollectionTable(name = "sign", joinColumns = @JoinColumn(name = "shelf_id"))
    @Column(name = "word")
    @Cache(usage = READ_WRITE)
    List<String> signs;

    @Override
    public String toString() {
      return "shelf " + id;
    }
  }

  /** Equal by title. */
  @Entity(name = "Tome")
  static class Tome implements Comparable<Tome> {
    @Id int id;
    String title;

    @ManyToOne(fetch = FetchType.LAZY)
    Shelf shelf;

    String title() {
      return title;
    }

    @Override
    public int compareTo(Tome other) {
      return title().compareTo(other.title());
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Tome tome && title().equals(tome.title());
    }

    @Override
    public int hashCode() {
      return title().hashCode();
    }

    @Override
    public String toString() {
      return id + title;
    }
  }

  @Entity(name = "Member")
  @FilterDef(name = "active", applyToLoadByKey = true)
  @Filter(name = "active", condition = "code <> 'x'")
  @FilterDef(name = "ordinary")
  @Filter(name = "ordinary", condition = "code <> 'x'")
  static class Member {
    @Id
    @Column(name = "member_no")
    int id;

    @Column(unique = true)
    String code;

    @Override
    public String toString() {
      return id + code;
    }
  }

  @Entity(name = "Lamp")
  static class Lamp {
    @Id int id;
    @ManyToOne Shelf shelf;
  }

  @Entity(name = "Card")
  @Cache(usage = READ_WRITE)
  static class Card {
    @Id int id;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    @JoinColumn(name = "holder")
    Member holder;

    @Override
    public String toString() {
      return id + " of " + holder;
    }
  }

  @Embeddable
  static class Loan {
    int days;

    @ManyToOne
    @Fetch(FetchMode.SELECT)
    @JoinColumn(
        name = "borrower",
        referencedColumnName = "code",
        foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
    Member borrower;

    @Override
    public String toString() {
      return days + " " + borrower;
    }
  }

  @Embeddable
  static class Gift {
    int worth;

    @ManyToOne
    @Fetch(FetchMode.SELECT)
    @NotFound(action = NotFoundAction.IGNORE)
    @JoinColumn(name = "giver")
    Member giver;

    @Override
    public String toString() {
      return worth + " " + giver;
    }
  }

  @BeforeAll
  static void start() {
    app =
        App.with().entities(Shelf.class, Tome.class, Member.class, Card.class, Lamp.class).start();
  }

  @AfterAll
  static void close() {
    app.close();
  }

  @BeforeEach
  void reset() {
    app.writeOutside(
        """
        delete from lamp; delete from sign; delete from card; delete from rating; delete from loan; delete from gift; delete from tome; delete from shelf; delete from member;
        insert into shelf (id, room) values (1, 1), (2, 1), (3, 2);
        insert into member (member_no, code) values (1, 'x'), (2, 'y');
        insert into tome (id, title, shelf_id) values (1, 'p', 1), (2, 'q', 1), (3, 'r', 2);
        insert into rating (shelf_id, tome_id, stars) values (1, 1, 5), (1, 2, 5);
        insert into sign (shelf_id, word) values (2, 'p'), (2, 'q');
        insert into lamp (id, shelf_id) values (1, 2), (2, 2);
        insert into card (id, holder) values (1, 1);
        insert into loan (shelf_id, days, borrower) values (1, 1, 'x');
        insert into gift (shelf_id, worth, giver) values (1, 1, 9)
        """);
    app.factory().getCache().evictAllRegions();
  }

  @Test
  void anAdditionToAnEmptyBagIsRolledBack() {
    Load load = provenAndEvicted(elements(3, shelf -> shelf.bag));
    rollBack(
        session -> {
          List<Tome> bag = session.find(Shelf.class, 3).bag;
          bag.add(session.find(Tome.class, 1));
          assertThat(bag).hasSize(1);
          Hibernate.initialize(bag);
        });
    assertThat(load.assertFresh().text()).isEqualTo("[]");
  }

  @Test
  void anAdditionToAnEmptyBagThatAnotherOnesBatchLoadsIsRolledBack() {
    Load load = provenAndEvicted(elements(3, shelf -> shelf.batched));
    rollBack(
        session -> {
          Shelf full = session.find(Shelf.class, 1);
          Shelf empty = session.find(Shelf.class, 3);
          empty.batched.add(session.find(Tome.class, 1));
          Hibernate.initialize(full.batched);
          assertThat(Hibernate.isInitialized(empty.batched)).isTrue();
        });
    assertThat(load.assertFresh().text()).isEqualTo("[]");
  }

  @Test
  void theSessionFetchesBySubselectAfterAnOwnerHasLeftTheResult() {
    Load load = provenAndEvicted(elements(2, shelf -> shelf.bag));
    rollBack(
        session -> {
          session.setSubselectFetchingEnabled(true);
          List<Shelf> shelves =
              session.createQuery("from Shelf where room = 1 order by id", Shelf.class).list();
          app.writeOutside("update shelf set room = 2 where id = 2");
          Hibernate.initialize(shelves.get(0).bag);
        });
    assertThat(load.assertFresh().text()).isEqualTo("[3r]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"set", "sorted", "map"})
  void entitiesThatWereEqualComeToDiffer(String kind) {
    Load load =
        provenAndEvicted(
            elements(
                1,
                shelf ->
                    kind.equals("set")
                        ? shelf.set
                        : kind.equals("sorted") ? shelf.sorted : shelf.ratings.keySet()));
    app.writeOutside("update tome set title = 'p' where id = 2");
    load.run();
    app.writeOutside("update tome set title = 'q' where id = 2");
    assertThat(load.assertFresh().text()).isEqualTo("[1p, 2q]");
  }

  @Test
  void anEditThatMakesTwoElementsEqualIsRolledBack() {
    Load load = provenAndEvicted(elements(1, shelf -> shelf.set));
    rollBack(
        session -> {
          Shelf shelf = session.find(Shelf.class, 1);
          session.find(Tome.class, 2).title = "p";
          assertThat(shelf.set).hasSize(1);
        });
    assertThat(load.assertFresh().text()).isEqualTo("[1p, 2q]");
  }

  @Test
  void theTargetOfAnEmbeddablesUniqueKeyChanges() {
    Load load = elements(1, shelf -> shelf.loans);
    assertThat(load.assertFresh().text()).isEqualTo("[1 1x]");
    app.writeOutside(
        "update member set code = 'w' where code = 'x'; update member set code = 'x' where code ="
            + " 'y'");
    assertThat(load.assertFresh().text()).isEqualTo("[1 2x]");
  }

  @Test
  void theMissingTargetOfAnEmbeddableAppears() {
    Load load = elements(1, shelf -> shelf.gifts);
    assertThat(load.assertFresh().text()).isEqualTo("[1 null]");
    app.writeOutside("insert into member (member_no, code) values (9, 'n')");
    assertThat(load.assertFresh().text()).isEqualTo("[1 9n]");
  }

  @Test
  void aFilterHidesACachedEntity() {
    Load plain = Load.find(app, Shelf.class, 1);
    plain.run();
    plain.cache();
    assertThat(filtered("visible", Shelf.class).assertFresh().text()).isEqualTo("null");
    plain.assertHit();
    filtered("active", Shelf.class).assertHit();
  }

  @Test
  void aFilterOnAnAssociationStaysWithItsSession() {
    filtered("active", Card.class).assertFresh();
    assertThat(Load.find(app, Card.class, 1).assertFresh().text()).isEqualTo("1 of 1x");
    filtered("active", Card.class).assertFresh();
  }

  @Test
  void soDoesAnOrdinaryFilterOnAJoinFetch() {
    Load card = Load.find(app, Card.class, 1);
    card.assertFresh();
    app.factory().getCache().evictAllRegions();
    rollBack(
        session -> {
          session.enableFilter("ordinary");
          session.createQuery("from Card c left join fetch c.holder", Card.class).list();
        });
    assertThat(card.assertFresh().text()).isEqualTo("1 of 1x");
  }

  @Test
  @SuppressWarnings("removal") // its successor is not in Hibernate 6.6
  void aJoinRepeatsTheRowsOfAnEagerBag() {
    Load load = elements(2, shelf -> shelf.signs);
    provenAndEvicted(load);
    rollBack(session -> session.byMultipleIds(Lamp.class).multiLoad(1, 2));
    assertThat(load.assertFresh().text()).isEqualTo("[p, q]");
  }

  private static Load filtered(String filter, Class<?> type) {
    return new Load(
        app,
        session -> {
          session.enableFilter(filter);
          return session.find(type, 1);
        });
  }

  private static Load elements(int shelf, Function<Shelf, Collection<?>> collection) {
    return new Load(
        app,
        session ->
            collection.apply(session.find(Shelf.class, shelf)).stream()
                .map(String::valueOf)
                .sorted()
                .toList());
  }

  /** The elements are not cached, so a hit shows only in the count of collections loaded. */
  private static Load provenAndEvicted(Load load) {
    // The second run finds the shelf cached, and loads its eager bag alone.
    load.assertFresh();
    load.run();
    long loaded = app.factory().getStatistics().getCollectionLoadCount();
    load.run();
    assertThat(app.factory().getStatistics().getCollectionLoadCount())
        .as("loads after the first")
        .isPositive()
        .isEqualTo(loaded);
    app.factory().getCache().evictAllRegions();
    return load;
  }

  private static void rollBack(Consumer<Session> work) {
    app.factory()
        .inSession(
            session -> {
              session.beginTransaction();
              work.accept(session);
              session.getTransaction().rollback();
            });
    app.catchUp();
  }
}
