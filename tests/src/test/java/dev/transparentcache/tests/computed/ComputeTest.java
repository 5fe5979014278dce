package dev.transparentcache.tests.computed;

import static dev.transparentcache.tests.support.Background.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.transparentcache.tests.computed.Shop.Book;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.StatementPauses;
import jakarta.persistence.PersistenceException;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a computed value follows, and when it is not kept. */
class ComputeTest {
  private static final String RENAME = "update book set title = title || '!' where id = 1";

  private App app;

  @AfterEach
  void stop() {
    app.close();
  }

  private Counted<String> start() {
    return start(builder -> {});
  }

  private Counted<String> start(Consumer<App.Builder> change) {
    app = Shop.start(change);
    return new Counted<>(app, "label", session -> Shop.label(session, 1));
  }

  private String reasons() {
    return app.cache().computed().toString();
  }

  @Test
  void aValueFollowsItsFindsLazyLoadsAndQueries() {
    start()
        .follows(RENAME)
        .follows("update author set name = 'new' where id = 2")
        .survives("update book set title = 'other' where id = 2")
        .follows("delete from book where id = 1")
        .follows("insert into book (id, title, price, author_id) values (1, 'back', 1, 3)");
    new Counted<>(app, "titles", session -> Shop.titlesOf(session, 1))
        .follows("update book set author_id = 1 where id = 2")
        .survives("update book set price = 0 where id = 3");
    new Counted<>(
            app,
            "native",
            session ->
                session
                    .createNativeQuery("select max(price) from book", Integer.class)
                    .getSingleResult())
        .follows("update book set price = 999 where id = 3");
    new Counted<Object>(app, "null", session -> session.find(Book.class, 99)).cache();
    assertThat(app.cache().report()).contains("Computed values:", Counted.class.getName() + ": ");
  }

  @Test
  void aValueFollowsARewrittenTableAndACommitAcrossALostConnection() {
    Counted<String> label =
        start().follows("alter table book alter title type text using upper(title)").cache();
    app.database()
        .execute(
            RENAME
                + "; select pg_terminate_backend(pid) from pg_stat_activity where datname ="
                + " current_database() and usename = current_user and pid <> pg_backend_pid()");
    app.pool().getHikariPoolMXBean().softEvictConnections();
    await(
        "the feed",
        () -> app.cache().awaitCommits(Duration.ofSeconds(1)) && app.cache().health().caching());
    assertThat(label.assertRuns().get()).isEqualTo("BOOK 1! by author 2");
  }

  @Test
  void aPatchEndsAValueEvenIfAnotherReaderHasWorkedItIn() {
    start(builder -> builder.option("keep_current", "always"));
    Counted<Long> total = new Counted<>(app, "total", session -> Shop.total(session, 5)).cache();
    app.writeOutside("update book set price = 1 where id = 1");
    app.factory().inSession(session -> Shop.total(session, 5));
    assertThat(app.patches()).isOne();
    total.assertRuns().follows("update book set price = 2 where id = 1");
  }

  @Test
  void aValueFollowsAResultThatWasMadeOfOtherEntries() {
    start(builder -> builder.option("reuse_rows", "always"));
    app.hql("from Book where price > 0").run();
    new Counted<>(
            app,
            "covered",
            session ->
                session
                    .createQuery(
                        "select title from Book where price > 100 order by id", String.class)
                    .list())
        .follows("update book set price = 500 where id = 1");
    assertThat(app.reuses("covered")).isPositive();
  }

  @Test
  void anOuterValueFollowsAnInnerOneThatWasAHitOrARun() {
    Counted<String> inner = start();
    Counted<String> outer =
        new Counted<>(
            app,
            "outer",
            session ->
                (session.getCacheMode() == CacheMode.IGNORE ? inner.uncached() : inner.get())
                    + Shop.total(session, 3));
    outer.follows(RENAME).follows("update book set price = 1 where id = 2");
    int innerRuns = inner.runs();
    outer.follows("update book set price = 2 where id = 2");
    assertThat(inner.runs()).isEqualTo(innerRuns);
    outer.follows(RENAME);
  }

  @Test
  void anExceptionKeepsNothingButItsReadsCountForWhoeverCatchesIt() {
    start();
    Supplier<String> failing =
        () -> {
          throw new IllegalStateException(
              app.factory().<String>fromSession(session -> Shop.label(session, 1)));
        };
    Supplier<String> catching =
        () -> {
          try {
            return app.cache().compute("failing", failing);
          } catch (IllegalStateException e) {
            return e.getMessage();
          }
        };
    assertThat(app.cache().compute("catching", catching)).isEqualTo("book 1 by author 2");
    assertThat(app.cache().compute("catching", () -> "not run")).isEqualTo("book 1 by author 2");
    assertThatThrownBy(() -> app.cache().compute("failing", failing))
        .hasMessage("book 1 by author 2");
    app.write(RENAME);
    assertThat(app.cache().compute("catching", catching)).isEqualTo("book 1! by author 2");
  }

  @Test
  void whatCannotBeProvedIsNotKeptAndSaysWhy() {
    start();
    record Holder(Map<String, Optional<Object>> inside) {}
    Map<String, Function<Session, Object>> unkept =
        Map.of(
            "ran no select", session -> 1,
            "ran uncached",
                session ->
                    Shop.label(session, 1)
                        + session
                            .createNativeQuery(
                                "select count(*) from book where now() > '2000-01-01'", Long.class)
                            .list(),
            "holds an entity",
                session -> new Holder(Map.of("", Optional.of(session.find(Book.class, 1)))),
            "a lazy collection", session -> session.find(Shop.Author.class, 1).getBooks(),
            "holds a stream", session -> Stream.of(Shop.label(session, 1)),
            "max_result_size", session -> Shop.label(session, 1).repeat(100_000),
            "has filters",
                session -> {
                  session.enableFilter("cheap").setParameter("most", 30);
                  return Shop.total(session, 9);
                },
            "changed an entity", session -> session.find(Book.class, 1).title = "unsaved",
            "wrote or locked",
                session -> {
                  app.write("update author set name = name where id = 4");
                  return Shop.label(session, 1);
                });
    unkept.forEach(
        (reason, body) -> {
          Counted<Object> value = new Counted<>(app, reason, body);
          for (int i = 0; i < 2; i++) {
            app.factory().inSession(value::get);
          }
          assertThat(value.runs()).as(reason).isEqualTo(2);
          assertThat(reasons()).contains(reason);
        });
    Counted<Long> streamed =
        new Counted<>(
            app,
            "streamed",
            session -> {
              try (Stream<String> titles =
                  session.createQuery("select title from Book", String.class).stream()) {
                return titles.count() + Shop.total(session, 2);
              }
            });
    streamed.assertRuns().assertRuns();
  }

  @Test
  void anEntityThatTheSessionAlreadyHeldIsARead() {
    Counted<String> label = start().cache();
    app.write(RENAME);
    app.factory()
        .inSession(
            session -> {
              session.find(Book.class, 1);
              label.get(session);
            });
    label.assertHit().follows(RENAME);
  }

  @Test
  void anOutdatedEntityInTheSessionIsNotKeptForOthers() {
    Counted<String> label = start().cache();
    app.factory()
        .inSession(
            session -> {
              session.find(Book.class, 1);
              app.writeOutside(RENAME);
              assertThat(label.get(session)).isEqualTo("book 1 by author 2");
            });
    label.assertRuns();
  }

  @Test
  void aTransactionSeesItsOwnChangesAndARollbackLeavesNoTrace() {
    Counted<String> label = start().cache();
    Counted<String> other =
        new Counted<>(app, "name", session -> session.find(Shop.Author.class, 1).getName()).cache();
    try (Session session = app.factory().openSession()) {
      session.beginTransaction();
      session.find(Book.class, 1).title = "mine";
      assertThat(label.get(session)).as("before the flush").startsWith("mine");
      session.flush();
      assertThat(label.get(session)).as("after the flush").startsWith("mine");
      int runs = other.runs();
      assertThat(other.get(session)).isEqualTo("author 1");
      assertThat(other.runs()).as("runs of a value from another table").isEqualTo(runs);
      session.getTransaction().rollback();
    }
    label.assertHit();
  }

  @Test
  void anEntityThatARollbackLeftChangedIsNotKeptForOthers() {
    Counted<String> label = start().cache();
    Counted<String> second = new Counted<>(app, "second", session -> Shop.label(session, 1));
    try (Session session = app.factory().openSession()) {
      session.beginTransaction();
      session.find(Book.class, 1).title = "mine";
      session.flush();
      session.doWork(Connection::rollback);
      session.getTransaction().commit();
      assertThat(second.get(session)).startsWith("mine");
    }
    second.assertRuns();
    label.assertHit();
  }

  @Test
  void aCommitShowsAtOnceAndAWriterSeesAnOutsideOne() {
    Counted<String> label = start(builder -> builder.option("max_staleness", "1h")).cache();
    app.write(RENAME);
    label.assertRuns().cache();
    app.database().execute(RENAME);
    assertThat(app.factory().<String>fromTransaction(label::get)).startsWith("book 1!!");
  }

  @Test
  void aCommitDuringTheComputationIsNotMissed() {
    Counted<String> label = start().cache();
    Runnable[] during = {() -> Background.run(() -> app.write(RENAME)).join()};
    Counted<String> raced =
        new Counted<>(
            app,
            "raced",
            session -> {
              String before = Shop.label(session, 1);
              during[0].run();
              return before;
            });
    assertThat(raced.get()).isEqualTo("book 1 by author 2");
    during[0] = () -> {};
    raced.assertRuns().assertHit();
    label.assertRuns();
  }

  @Test
  void rowsThatWereReplacedBeforeTheSelectReturnedAreNoProof() {
    StatementPauses pauses = new StatementPauses();
    start(builder -> builder.wrapDataSource(pauses::wrap)).cache();
    Counted<Long> total = new Counted<>(app, "total", session -> Shop.total(session, 5));
    app.factory().inSession(session -> Shop.total(session, 2));
    long old =
        pauses
            .after("sum(b1_0.price)")
            .interrupt(
                total::get,
                () -> {
                  app.writeOutside("update book set price = 1 where id = 1");
                  app.factory()
                      .inSession(
                          session -> {
                            session.setCacheMode(CacheMode.REFRESH);
                            Shop.total(session, 5);
                          });
                });
    assertThat(old).isEqualTo(100);
    total.assertRuns();
  }

  @Test
  void simultaneousCallersShareOneRun() {
    start().cache();
    List<Background<String>> followers = new ArrayList<>();
    AtomicReference<Counted<String>> value = new AtomicReference<>();
    value.set(
        new Counted<>(
            app,
            "shared",
            session -> {
              if (followers.isEmpty() && session.getCacheMode() != CacheMode.IGNORE) {
                Stream.generate(() -> Background.call(value.get()::get))
                    .limit(4)
                    .forEach(followers::add);
                await(
                    "the followers to wait",
                    () -> followers.stream().allMatch(Background::isWaiting));
              }
              return Shop.label(session, 1);
            }));
    value.get().get();
    assertThat(followers.stream().map(Background::join)).containsOnly("book 1 by author 2");
    assertThat(value.get().runs()).isOne();
  }

  @Test
  void tenantsAndRolesHaveTheirOwnValues() {
    Counted<String> label = start().cache();
    int runs = label.runs();
    for (String tenant : List.of("a", "b", "a", "b")) {
      try (Session session =
          app.factory().withOptions().tenantIdentifier((Object) tenant).openSession()) {
        label.get(session);
      }
    }
    assertThat(label.runs()).isEqualTo(runs + 2);

    app.database()
        .executeAs(Database.SUPERUSER, "create role computed_guest", "grant computed_guest to app");
    app.catchUp();
    label.cache();
    try (Session session = app.factory().openSession()) {
      session.beginTransaction();
      session.doWork(connection -> Database.execute(connection, "set local role computed_guest"));
      assertThatThrownBy(() -> label.get(session)).isInstanceOf(PersistenceException.class);
      session.getTransaction().rollback();
    }

    Counted<String> borrowed =
        new Counted<>(
            app,
            "borrowed",
            unused -> {
              try (Session session =
                  app.factory().withOptions().tenantIdentifier((Object) "a").openSession()) {
                return Shop.label(session, 1);
              }
            });
    borrowed.assertRuns().assertRuns();
    assertThat(reasons()).contains("another tenant");
  }

  @Test
  void valuesAreBoundedInAgeAndMemory() {
    Counted<String> label =
        start(
                builder ->
                    builder.option("computed.max_age", "1s").option("computed.max_memory", "20KB"))
            .cache();
    int runs = label.runs();
    await("the value to expire", () -> label.get() != null && label.runs() > runs);
    Counted<String> first =
        new Counted<>(app, 0, session -> Shop.label(session, 1).repeat(200)).cache();
    IntStream.rangeClosed(1, 6)
        .forEach(
            key -> new Counted<>(app, key, session -> Shop.label(session, 1).repeat(200)).get());
    first.assertRuns();
  }
}
