package dev.transparentcache.tests.regions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.query.Query;
import org.hibernate.stat.CacheRegionStatistics;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Hibernate's own API says of query regions holds. */
class QueryRegionsTest {
  private static final StatementPauses CALLS = new StatementPauses();

  private static App app;

  @BeforeAll
  static void start() {
    app = Items.builder().option("max_staleness", "1h").wrapDataSource(CALLS::wrap).start();
  }

  @AfterAll
  static void close() {
    app.close();
  }

  @BeforeEach
  void evict() {
    app.factory().getCache().evictAllRegions();
  }

  @ParameterizedTest
  @CsvSource({
    "NORMAL, true, true",
    "GET, true, false",
    "PUT, false, true",
    "REFRESH, false, true",
    "IGNORE, false, false"
  })
  void cacheModes(CacheMode mode, boolean reads, boolean fills) {
    Read usual = Items.name(app, 1);
    Read ofQuery =
        app.read(
            session ->
                session
                    .createQuery("select name from Item where id = ?1", Object.class)
                    .setParameter(1, 1)
                    .setCacheMode(mode));
    Function<Session, Boolean> query = session -> ofQuery.run(session).hit();
    Function<Session, Boolean> ofSession =
        session -> {
          session.setCacheMode(mode);
          return usual.run(session).hit();
        };
    for (Function<Session, Boolean> hit : List.of(query, ofSession)) {
      evict();
      assertThat(app.factory().fromSession(hit)).isFalse();
      assertThat(usual.assertFresh().hit()).isEqualTo(fills);
      assertThat(app.factory().fromSession(hit)).isEqualTo(reads);
    }

    Load item = Items.item(app, 1);
    Function<Session, Boolean> load =
        session -> {
          Load.setCacheMode(session, mode);
          return item.run(session).hit();
        };
    assertThat(app.factory().fromSession(load)).isFalse();
    assertThat(item.assertFresh().hit()).isEqualTo(fills);
    assertThat(app.factory().fromSession(load)).isEqualTo(reads);
  }

  @Test
  void refreshingReplacesAnEntryThatNoDrainHasReached() {
    Read read = Items.name(app, 2).cache();
    Load item = Items.item(app, 2).cache();
    try (Pause feed = CALLS.holdFeed(app)) {
      read.assertHit();
      app.database().execute("update item set name = 'refreshed' where id = 2");
      app.factory()
          .inSession(
              session -> {
                Load.setCacheMode(session, CacheMode.REFRESH);
                read.run(session);
                item.run(session);
              });
      read.assertHit();
      item.assertHit();

      app.factory()
          .inSession(
              session -> {
                Items.Item held = session.find(Items.Item.class, 2);
                app.database().execute("update item set name = 'again' where id = 2");
                session.refresh(held);
              });
      assertThat(item.run().text()).isEqualTo("again");
    }
  }

  @Test
  void namedRegionsAreEvictedApart() {
    org.hibernate.Cache cache = app.factory().getCache();
    Read unnamed = Items.name(app, 1).cache();
    Read named = Items.name(app, 1, "names").assertMiss().assertHit();
    Read sharingAName = Items.name(app, 1, "items").cache();
    Load item = Items.item(app, 1).cache();
    assertThat(cache.containsQuery("names")).isTrue();

    cache.evictQueryRegion("names");
    named.assertMiss();
    unnamed.assertHit();
    cache.evictDefaultQueryRegion();
    unnamed.assertMiss();
    named.assertHit();
    cache.evictQueryRegions();
    List.of(unnamed, named, sharingAName).forEach(Read::assertMiss);
    item.assertHit();
    named.follows("update item set name = name || '!' where id = 1");
  }

  @Test
  void hibernatesStatistics() {
    Statistics statistics = app.factory().getStatistics();
    statistics.clear();
    Read read = Items.name(app, 1, "counted");
    Stream.generate(read::run).limit(3).forEach(answer -> assertThat(answer.rows()).hasSize(1));
    CacheRegionStatistics region = statistics.getQueryRegionStatistics("counted");
    assertThat(
            List.of(
                region.getMissCount(),
                region.getPutCount(),
                region.getHitCount(),
                region.getElementCountInMemory()))
        .containsExactly(1L, 1L, 2L, 1L);
    assertThat(statistics.getQueryCacheHitCount()).isEqualTo(2);
    assertThat(statistics.getQueryExecutionCount()).isEqualTo(1);
    assertThat(statistics.getPrepareStatementCount()).isEqualTo(1);
    assertThat(statistics.getUpdateTimestampsCachePutCount()).isZero();

    app.sql("select random()").run();
    assertThat(statistics.getQueryCachePutCount()).isEqualTo(1);
  }

  @Test
  void aQueryWithoutTheHintIsNotCached() {
    for (int i = 0; i < 2; i++) {
      assertThat(
              new Load(
                      app,
                      session -> session.createQuery("select name from Item", String.class).list())
                  .run()
                  .hit())
          .isFalse();
    }
  }

  @Test
  void withCacheAllQueriesItIs() {
    try (App all = Library.builder().option("cache_all_queries", true).start()) {
      all.writeOutside(Library.ROWS);
      List<Load> pages =
          Stream.of(0, 1)
              .map(
                  first ->
                      new Load(
                          all,
                          session ->
                              session
                                  .createQuery(
                                      "from Author a join fetch a.books order by a.id",
                                      Object.class)
                                  .setFirstResult(first)
                                  .setMaxResults(1)
                                  .list()))
              .toList();
      assertThat(pages).map(page -> page.cache().uncached()).containsExactly("[1 ada]", "[2 bob]");
      pages.get(0).follows("update author set name = 'x' where id = 1");
      Load optedOut =
          new Load(
              all,
              session ->
                  session
                      .createQuery("select name from Author order by id", String.class)
                      .setCacheable(false)
                      .list());
      optedOut.assertMiss().assertMiss();

      new Load(
              all,
              session ->
                  session
                      .createQuery("from Book where published > 2001", Object.class)
                      .getResultCount())
          .survives("update book set title = 'x'")
          .follows("delete from book where id = 3");
      new Load(
              all,
              session ->
                  session.createNativeQuery("select id from author", Object.class).getResultCount())
          .follows("delete from author where id = 3");
      all.factory()
          .inSession(
              session -> {
                Query<Object> page =
                    session
                        .createNativeQuery("select id from author", Object.class)
                        .setCacheable(false);
                page.list();
                assertThat(new Load(all, same -> page.getResultCount()).run(session))
                    .isEqualTo(new Load.Answer("2", false));
              });
    }
  }

  @Test
  void aHitTakesNoConnection() {
    Read entities = app.hql("from Item where id < 3").cache();
    Read byArray =
        app.read(
                session ->
                    session
                        .createNativeQuery("select name from item where id = any(?1)", Object.class)
                        .setParameter(1, new Integer[] {1, 2}))
            .cache();
    Load item = Items.item(app, 1).cache();
    // A reader whose lease has run out renews it, so one round without a checkout is the proof.
    Background.await(
        "a round of hits takes no connection",
        () -> {
          CALLS.resetCounts();
          return entities.run().hit()
              && byArray.run().hit()
              && item.run().hit()
              && CALLS.count("") == 0;
        });
    assertThat(CALLS.count(StatementPauses.CHECKOUT)).isZero();
  }
}
