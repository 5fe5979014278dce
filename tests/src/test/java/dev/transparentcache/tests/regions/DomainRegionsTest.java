package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.transparentcache.tests.regions.Library.Author;
import dev.transparentcache.tests.regions.Library.Book;
import dev.transparentcache.tests.regions.Library.Folder;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Load;
import jakarta.persistence.LockModeType;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.stat.CacheRegionStatistics;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Entities, collections and natural ids are watched row by row. */
class DomainRegionsTest {
  private static App app;

  @BeforeAll
  static void start() {
    app = Library.builder().start();
  }

  @AfterAll
  static void close() {
    app.close();
  }

  @BeforeEach
  void restoreRows() {
    app.writeOutside(Library.ROWS);
    app.factory().getCache().evictAllRegions();
  }

  private static Load books(int author) {
    return new Load(app, session -> session.find(Author.class, author).books);
  }

  private static Load author(String name) {
    return new Load(app, session -> session.bySimpleNaturalId(Author.class).load(name));
  }

  static Stream<Arguments> entities() {
    return Stream.of(
        arguments(Library.Country.class, "country", "name = name || 'x'"),
        arguments(Author.class, "author", "name = name || 'x'"),
        arguments(Book.class, "book", "title = 'x'"),
        arguments(Library.Medium.class, "medium", "name = 'x'"),
        arguments(Library.Medium.class, "disc", "tracks = 0"),
        arguments(Library.Disc.class, "medium", "name = 'x'"),
        arguments(Library.Animal.class, "animal", "dtype = 'Animal', name = 'X'"),
        arguments(Library.Dog.class, "animal", "tricks = 2"),
        arguments(Library.Vehicle.class, "van", "load = 9"),
        arguments(Library.Van.class, "van", "wheels = 6"),
        arguments(Library.Member.class, "member_extra", "bio = 'x'"),
        arguments(Library.Member.class, "member", "active = false"));
  }

  @ParameterizedTest
  @MethodSource("entities")
  void anEntityFollowsItsOwnRows(Class<?> type, String table, String assignment) {
    String update = "update " + table + " set " + assignment + " where id = ";
    Load.find(app, type, 1).survives(update + 2).follows(update + 1);
  }

  @Test
  void aCompositeIdentifier() {
    Load.find(app, Library.Copy.class, new Library.CopyId(2, 1))
        .survives("update copy set shelf = 2 where number = 1")
        .follows("update copy set shelf = 2 where number = 2", "delete from copy");
  }

  @Test
  void aFormulaAndAMissingFarRow() {
    Load.find(app, Library.Member.class, 1)
        .survives("insert into loan values (2)", "delete from country where id = 2")
        .follows("insert into loan values (1)", "delete from country");
    app.writeOutside("insert into country (id, name) values (1, 'back')");
    assertThat(Load.find(app, Library.Member.class, 1).assertFresh().text()).endsWith("back");
  }

  @Test
  void aRowThatMakesAnEntityASubclass() {
    Load.find(app, Library.Medium.class, 1)
        .follows("delete from disc", "insert into disc (id, tracks) values (1, 1)");
  }

  @Test
  void anInverseOneToOne() {
    Load topic = Load.find(app, Library.Topic.class, 1);
    for (String sql :
        List.of(
            "insert into portrait (id, topic_id) values (1, 1)",
            "update portrait set id = 2",
            "update portrait set topic_id = 2")) {
      String before = topic.assertFresh().text();
      assertThat(app.factory().getCache().containsEntity(Library.Topic.class, 1)).isTrue();
      app.writeOutside(sql);
      assertThat(topic.assertFresh().text()).isNotEqualTo(before);
    }
  }

  @Test
  void anInverseCollectionWithAnOrderAndARestriction() {
    books(1)
        .survives(
            "update book set published = 2009 where id = 3",
            "insert into book (id, author_id, published) values (4, 2, 2004)")
        .follows(
            "update book set author_id = 1 where id = 3",
            "update book set published = 2020 where id = 1",
            "update book set published = 1999 where id = 2",
            "update book set published = 2002 where id = 2",
            "update book set title = 'x' where id = 1",
            "delete from book where id = 3");
  }

  @Test
  void aCollectionHoldsItsElementsState() {
    books(1)
        .survives("update book set title = 'x' where id = 3")
        .follows("update book set title = 'x' where id = 1");
  }

  @Test
  void anEmptyCollection() {
    books(3).survives("update book set author_id = 2").follows("update book set author_id = 3");
  }

  @Test
  void anEmptyCollectionThatIsLoadedInsideAnotherLoad() {
    Load.find(app, Folder.class, 3).follows("insert into folder (id, parent_id) values (4, 3)");
    Load.find(app, Folder.class, 1)
        .follows(
            "insert into folder (id, parent_id) values (5, 2)",
            "insert into folder (id, parent_id) values (6, 5)");
  }

  @Test
  void collectionsLoadedInABatch() {
    new Load(
            app,
            session ->
                Stream.of(1, 2, 3).map(id -> session.find(Book.class, id)).toList().stream()
                    .map(book -> book.topics.stream().map(topic -> topic.id).toList())
                    .toList())
        .follows(
            "insert into book_topic (book_id, topic_id) values (3, 1)",
            "insert into book_topic (book_id, topic_id) values (2, 1)",
            "insert into book_topic (book_id, topic_id) values (1, 2)");
  }

  @Test
  void anElementCollection() {
    new Load(app, session -> session.find(Book.class, 1).keywords)
        .survives("update keyword set word = 'z' where book_id = 2")
        .follows(
            "update keyword set word = 'z' where book_id = 1 and place = 0",
            "delete from keyword where place = 1");
  }

  @Test
  void aSubselectFetchWhoseOwnerHasLeftTheResultKeepsNothing() {
    Load keywords = new Load(app, session -> session.find(Book.class, 1).keywords).cache();
    app.factory().getCache().evictAllRegions();
    app.factory()
        .inSession(
            session -> {
              List<Book> books =
                  session
                      .createQuery("from Book where published < 2003 order by id", Book.class)
                      .list();
              app.writeOutside("update book set published = 2020 where id = 1");
              Hibernate.initialize(books.get(1).keywords);
            });
    assertThat(keywords.assertFresh().text()).isEqualTo("[k, l]");
  }

  @Test
  void aFilteredJoinFetchDoesNotPassForTheWholeCollection() {
    app.hql("from Author a join fetch a.books b where b.id = 1").cache();
    assertThat(books(1).assertFresh().text()).isEqualTo("[1 a, 2 b]");
  }

  @Test
  void aQueryFillsTheEntityRegionButNativeSqlDoesNot() {
    app.factory()
        .inSession(
            session -> {
              session.createQuery("from Author where id = 1", Author.class).list();
              session
                  .createNativeQuery(
                      "select id, 'alias' as name, version from author where id = 2", Author.class)
                  .list();
            });
    Load.find(app, Author.class, 1)
        .assertHit()
        .follows("update author set name = 'x' where id = 1");
    Load.find(app, Author.class, 2).assertMiss();
  }

  @Test
  void aNaturalId() {
    author("ada")
        .survives("update author set name = 'x' where id = 2")
        .follows(
            "update author set name = 'y' where id = 1; update author set name = 'ada' where id ="
                + " 2")
        .follows(
            "a renaming",
            () -> app.factory().inTransaction(session -> session.find(Author.class, 2).name = "z"));
    assertThat(author("z").cache().uncached()).isEqualTo("2 z");
  }

  @Test
  void aCascadeInTheDatabase() {
    Load.find(app, Book.class, 3)
        .follows(
            "a cascade",
            () ->
                app.factory()
                    .inTransaction(
                        session -> {
                          session
                              .createMutationQuery("delete from Author where id = 2")
                              .executeUpdate();
                          assertThat(session.find(Book.class, 3)).isNull();
                        }));
  }

  @Test
  void aBulkOrNativeUpdateEvictsOnlyTheRowsItChanged() {
    List<Load> others =
        List.of(
            Load.find(app, Author.class, 2),
            author("bob"),
            books(2),
            Load.find(app, Library.Country.class, 1));
    others.forEach(Load::cache);
    Load.find(app, Author.class, 1)
        .follows("native SQL", () -> app.write("update author set name = 'x' where id = 1"))
        .follows(
            "HQL",
            () ->
                app.factory()
                    .inTransaction(
                        session ->
                            session
                                .createMutationQuery("update Author set name = 'y' where id = 1")
                                .executeUpdate()));
    others.forEach(Load::assertHit);
  }

  @Test
  void writesThroughEntitiesShow() {
    books(1)
        .follows(
            "a new book",
            () ->
                app.factory()
                    .inTransaction(
                        session -> {
                          Book book = new Book();
                          book.id = 9;
                          book.published = 2009;
                          book.author = session.getReference(Author.class, 1);
                          session.persist(book);
                        }))
        .follows(
            "a new title",
            () -> app.factory().inTransaction(session -> session.find(Book.class, 9).title = "x"))
        .follows(
            "a removal",
            () ->
                app.factory()
                    .inTransaction(session -> session.remove(session.find(Book.class, 9))));
    new Load(app, session -> session.find(Book.class, 1).keywords)
        .follows(
            "a new element",
            () ->
                app.factory()
                    .inTransaction(session -> session.find(Book.class, 1).keywords.add("n")));
  }

  @Test
  void aVersionFromTheCacheIsTheDatabases() {
    Load.find(app, Author.class, 1).cache();
    app.writeOutside("update author set version = 5 where id = 1");
    app.factory().inTransaction(session -> session.find(Author.class, 1).name = "x");
    assertThat(app.database().value("select version from author where id = 1")).isEqualTo("6");
  }

  @Test
  void aLockingFindTakesItsLock() {
    Load.find(app, Author.class, 1).cache();
    app.factory()
        .inTransaction(
            session -> {
              session.find(Author.class, 1, LockModeType.PESSIMISTIC_WRITE);
              assertThat(
                      app.database()
                          .value("select id from author where id = 1 for update skip locked"))
                  .isNull();
            });
  }

  @Test
  void aSecondFactorysWritesShow() {
    try (App second =
        Library.mapped(App.on(app.database())).set("hibernate.hbm2ddl.auto", "none").start()) {
      Load there = Load.find(second, Author.class, 1).cache();
      Load bystander = Load.find(app, Author.class, 2).cache();
      Load.find(app, Author.class, 1)
          .follows(
              "a commit there",
              () -> {
                second.factory().inTransaction(session -> session.find(Author.class, 1).name = "x");
                app.catchUp();
              });
      there.assertFresh();
      bystander.assertHit();
    }
  }

  @Test
  void theEvictionApi() {
    org.hibernate.Cache cache = app.factory().getCache();
    Load one = Load.find(app, Author.class, 1).cache();
    Load two = Load.find(app, Author.class, 2).cache();
    assertThat(cache.contains(Author.class, 1)).isTrue();
    cache.evict(Author.class, 1);
    assertThat(cache.contains(Author.class, 1)).isFalse();
    one.assertMiss();
    two.assertHit();
    for (Runnable eviction :
        List.<Runnable>of(
            () -> cache.evict(Author.class), () -> cache.evictRegion("authors"), cache::evictAll)) {
      one.cache();
      eviction.run();
      one.assertMiss();
    }
    books(1).cache();
    cache.evictCollectionData(Author.class.getName() + ".books", 1);
    books(1).assertMiss();
    author("ada").cache();
    cache.evictNaturalIdData(Author.class);
    author("ada").assertMiss();
  }

  @Test
  void theStatisticsOfEachRole() {
    Statistics statistics = app.factory().getStatistics();
    statistics.clear();
    for (int run = 0; run < 3; run++) {
      books(1).run();
      author("bob").run();
    }
    assertThat(
            List.of(
                statistics.getEntityStatistics(Author.class.getName()),
                statistics.getCollectionStatistics(Author.class.getName() + ".books"),
                statistics.getNaturalIdStatistics(Author.class.getName())))
        .allSatisfy(
            role ->
                assertThat(List.of(role.getCacheMissCount(), role.getCacheHitCount()))
                    .containsExactly(1L, 2L));
    assertThat(statistics.getNaturalIdQueryExecutionCount()).isEqualTo(1);
    assertThat(statistics.getCollectionFetchCount()).isEqualTo(1);
  }

  @Test
  void hibernatesStatistics() {
    Statistics statistics = app.factory().getStatistics();
    statistics.clear();
    Load load = Load.find(app, Author.class, 1);
    load.run();
    load.run();
    CacheRegionStatistics region = statistics.getDomainDataRegionStatistics("authors");
    assertThat(
            List.of(
                region.getMissCount(),
                region.getPutCount(),
                region.getHitCount(),
                region.getElementCountInMemory()))
        .containsOnly(1L);
  }
}
