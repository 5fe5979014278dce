package dev.transparentcache.tests.adoption;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache.Event;
import dev.transparentcache.hibernate.TransparentCache.Event.Kind;
import dev.transparentcache.hibernate.TransparentCache.Subscription;
import dev.transparentcache.tests.support.App;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.criteria.CriteriaQuery;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.query.SelectionQuery;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CacheAllQueriesTest {
  private static App app;

  @Entity(name = "Item")
  static class Item {
    @Id int id;
    int price;
  }

  @BeforeAll
  static void start() {
    app = App.with().entities(Item.class).option("cache_all_queries", true).start();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @BeforeEach
  void reset() {
    app.writeOutside(
        "truncate item", "insert into item (id, price) values (1, 10), (2, 20), (3, 30)");
  }

  @Test
  void hqlCriteriaAndNativeQueriesNeedNoHint() {
    assertThat(twice(app, session -> cheap(session).list())).containsExactly(Kind.MISS, Kind.HIT);
    assertThat(
            twice(
                app,
                session -> {
                  CriteriaQuery<Item> all = session.getCriteriaBuilder().createQuery(Item.class);
                  return session.createQuery(all.select(all.from(Item.class))).list();
                }))
        .containsExactly(Kind.MISS, Kind.HIT);
    assertThat(
            twice(
                app,
                session ->
                    session.createNativeQuery("select sum(price) from item", Long.class).list()))
        .containsExactly(Kind.MISS, Kind.HIT);
  }

  @Test
  void anUnhintedQueryIsEvictedPrecisely() {
    twice(app, session -> cheap(session).list());
    app.writeOutside("update item set price = 31 where id = 3");
    assertThat(twice(app, session -> cheap(session).list())).containsExactly(Kind.HIT, Kind.HIT);
    app.writeOutside("update item set price = 5 where id = 3");
    List<Integer> ids = app.factory().fromSession(session -> cheap(session).list());
    assertThat(ids).containsExactly(1, 3);
  }

  @Test
  void aQueryCanOptOut() {
    twice(app, session -> cheap(session).list());
    assertThat(twice(app, session -> cheap(session).setCacheable(false).list())).isEmpty();
    assertThat(
            twice(
                app, session -> cheap(session).setHint("org.hibernate.cacheable", "false").list()))
        .isEmpty();
    assertThat(twice(app, session -> cheap(session).setCacheMode(CacheMode.IGNORE).list()))
        .isEmpty();
  }

  @Test
  void unsafeQueriesRunUncached() {
    assertThat(
            twice(
                app, session -> session.createNativeQuery("select random()", Double.class).list()))
        .containsExactly(Kind.BYPASS, Kind.BYPASS);
    assertThat(
            twice(
                app,
                session ->
                    session
                        .createSelectionQuery("from Item where id = 1", Item.class)
                        .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                        .list()))
        .containsExactly(Kind.BYPASS, Kind.BYPASS);
  }

  @Test
  void aFindNeedsNoAnnotation() {
    assertThat(twice(app, session -> List.of(session.find(Item.class, 1))))
        .containsExactly(Kind.MISS, Kind.HIT);
  }

  @Test
  void withoutTheSettingAQueryNeedsItsHint() {
    try (App plain = App.with().entities(Item.class).start()) {
      assertThat(twice(plain, session -> cheap(session).list())).isEmpty();
      assertThat(twice(plain, session -> cheap(session).setCacheable(true).list()))
          .containsExactly(Kind.MISS, Kind.HIT);
    }
  }

  @Test
  void aShapeWhoseEntriesDieUnusedIsPausedAndTriedAgain() throws InterruptedException {
    // From the first computed value on, each select notes its entry. That is no use of it.
    app.cache().compute("any", () -> 1);
    Function<Session, List<?>> doomed = session -> priceAbove(session, -1);
    app.factory()
        .inSession(
            session -> {
              for (int bound = 0; bound < 100; bound++) {
                priceAbove(session, bound);
              }
            });
    List<Event> events = new CopyOnWriteArrayList<>();
    Subscription subscription = app.cache().listen(events::add);
    try (subscription) {
      app.writeOutside("update item set price = 1000 where id = 1");
      List<?> answer = app.factory().fromSession(doomed);
      assertThat(answer).isEqualTo(List.of(1050L));
    }
    assertThat(events).filteredOn(event -> event.kind() == Kind.EVICTION).hasSize(100);
    assertThat(events.get(100).reason()).contains("died before they were used");
    assertThat(twice(app, session -> cheap(session).list())).as("another shape").endsWith(Kind.HIT);

    long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
    while (!twice(app, doomed).contains(Kind.HIT) && System.nanoTime() - deadline < 0) {
      Thread.sleep(50);
    }
    assertThat(twice(app, doomed)).containsExactly(Kind.HIT, Kind.HIT);
  }

  private static List<Long> priceAbove(Session session, int bound) {
    return session
        .createSelectionQuery("select sum(price) from Item where price > ?1", Long.class)
        .setParameter(1, bound)
        .list();
  }

  private static SelectionQuery<Integer> cheap(Session session) {
    return session.createSelectionQuery(
        "select id from Item where price < 15 order by id", Integer.class);
  }

  /** What the cache did for two runs, each in a transaction of its own. */
  private static List<Kind> twice(App app, Function<Session, List<?>> query) {
    List<Kind> kinds = new ArrayList<>();
    Subscription subscription =
        app.cache()
            .listen(
                event -> {
                  if (event.kind() != Kind.EVICTION) {
                    kinds.add(event.kind());
                  }
                });
    try (subscription) {
      app.factory().fromTransaction(query);
      app.factory().fromTransaction(query);
    }
    return kinds;
  }
}
