package dev.transparentcache.tests.graphs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Load;
import dev.transparentcache.tests.support.StatementPauses;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.hibernate.Session;

/**
 * No write is built on a stale hit. Here only the readers themselves drain, and {@code
 * max_staleness} would let them put it off for an hour.
 */
final class WriterCases extends Cases {
  private final StatementPauses calls = new StatementPauses();

  WriterCases(boolean enhanced) {
    super(enhanced);
  }

  @Entity(name = "Book")
  static class Book {
    @Id int id;
    String title;
    int stock;

    void sell() {
      stock--;
    }

    @Override
    public String toString() {
      return title + " " + stock;
    }
  }

  @Entity(name = "Account")
  static class Account {
    @Id int id;
    @Version int version;
    int balance;

    @ManyToOne Book wish;

    void pay() {
      balance++;
    }

    @Override
    public String toString() {
      return balance + " " + wish;
    }
  }

  private App start(boolean freshWriters) {
    App app =
        builder(Book.class, Account.class)
            .option("max_staleness", "1h")
            .option("fresh_writers", freshWriters)
            .wrapDataSource(calls::wrap)
            .start();
    app.writeOutside(
        "insert into book (id, title, stock) values (1, 'old', 5); insert into account (id,"
            + " version, balance) values (1, 0, 0)");
    return app;
  }

  /** Proves a hit, and leaves a lease that only a check of the schema would end. */
  private void warm(App app, Load... loads) {
    Arrays.stream(loads).forEach(Load::cache);
    app.catchUp();
    calls.starveFeed(app);
  }

  public void anotherNodesChangeIsNotWrittenBack() {
    try (App app = start(true)) {
      Load book = Load.find(app, Book.class, 1);
      warm(app, book);
      for (int round = 1; round <= 20; round++) {
        book.cache();
        app.database().execute("update book set title = 'new " + round + "'");
        app.factory().inTransaction(session -> session.find(Book.class, 1).sell());
        assertThat(app.database().value("select title || ' ' || stock from book"))
            .isEqualTo("new " + round + " " + (5 - round));
      }
    }
  }

  public void aVersionRaisedElsewhereFailsNoEdit() {
    try (App app = start(true)) {
      Load account = Load.find(app, Account.class, 1);
      warm(app, account);
      for (int round = 0; round < 10; round++) {
        account.cache();
        app.database().execute("update account set version = version + 1");
        app.factory().inTransaction(session -> session.find(Account.class, 1).pay());
      }
      assertThat(app.database().value("select balance from account")).isEqualTo("10");
    }
  }

  public void aReadAfterALockSeesTheCommitThatTheLockWaitedFor() throws SQLException {
    try (App app = start(true);
        Connection writer = app.database().begin()) {
      Load count =
          new Load(
              app,
              session -> session.createQuery("select count(*) from Account", Long.class).list());
      warm(app, count);
      List<Consumer<Session>> locks =
          List.of(
              session -> session.find(Book.class, 1, LockModeType.PESSIMISTIC_WRITE),
              session -> App.execute(session, "update book set stock = 0"),
              session ->
                  session
                      .createNativeQuery("select 1 from pg_advisory_xact_lock(1)", Object.class)
                      .list(),
              session ->
                  session.doWork(
                      connection -> Database.execute(connection, "select from book for share")),
              session ->
                  session.doWork(
                      connection -> Database.execute(connection, "lock table book in share mode")));
      for (int i = 0; i < locks.size(); i++) {
        Consumer<Session> lock = locks.get(i);
        count.cache();
        Database.execute(
            writer,
            "select pg_advisory_xact_lock(1); update book set stock = 1; insert into account (id,"
                + " version, balance) values ("
                + (i + 2)
                + ", 0, 0)");
        Background<String> reader =
            Background.call(
                () ->
                    app.factory()
                        .fromTransaction(
                            session -> {
                              assertThat(count.run(session).hit()).isTrue();
                              lock.accept(session);
                              return count.run(session).text();
                            }));
        Background.await(
            "the lock to be waited for",
            () ->
                reader.isDone()
                    || !app.database()
                        .value("select count(*) from pg_locks where not granted")
                        .equals("0"));
        writer.commit();
        assertThat(reader.join()).isEqualTo("[" + (i + 2) + "]");
      }
    }
  }

  public void aWriterPaysOneDrainAndOtherReadsNone() {
    for (boolean freshWriters : List.of(true, false)) {
      try (App app = new WriterCases(enhanced).start(freshWriters)) {
        Load book = Load.find(app, Book.class, 1).cache();
        Load account = Load.find(app, Account.class, 1).cache();
        assertThat(
                leastCheckouts(
                    app,
                    session -> {
                      session.beginTransaction();
                      return book.run(session).hit() && account.run(session).hit();
                    }))
            .isEqualTo(freshWriters ? 1 : 0);
      }
    }
  }

  private static long leastCheckouts(App app, java.util.function.Predicate<Session> hits) {
    return IntStream.range(0, 20)
        .mapToLong(
            run -> {
              try (Session session = app.factory().openSession()) {
                assertThat(hits.test(session)).isTrue();
                long taken = app.pool().getHikariPoolMXBean().getActiveConnections();
                session.getTransaction().commit();
                return taken;
              }
            })
        .min()
        .orElseThrow();
  }

  public void anEvictionOrRefreshReachesTheLoadsThatJoinTheRow() {
    try (App app = start(true)) {
      app.writeOutside("update account set wish_id = 1");
      Load account = Load.find(app, Account.class, 1);
      warm(app, account, Load.find(app, Book.class, 1));
      List<Runnable> ways =
          List.of(
              () -> app.factory().getCache().evict(Book.class, 1),
              () -> app.factory().getCache().evict(Book.class),
              () ->
                  app.factory().inSession(session -> session.refresh(session.find(Book.class, 1))));
      for (int stock = 0; stock < 9; stock++) {
        account.cache();
        app.database().execute("update book set stock = " + stock);
        ways.get(stock % ways.size()).run();
        assertThat(account.run().text()).isEqualTo("0 old " + stock);
      }
    }
  }

  public void aRowThatWasMissingIsFoundThroughANewReference() {
    try (App app = start(true)) {
      app.writeOutside("insert into account (id, version, balance) values (2, 0, 0)");
      Load wish =
          new Load(
              app,
              session ->
                  session.find(
                      Book.class,
                      session
                          .createQuery("select wish.id from Account where id = 2", Integer.class)
                          .setCacheable(false)
                          .getSingleResult()));
      warm(app, Load.find(app, Book.class, 1));
      for (int id = 2; id < 10; id++) {
        Load.find(app, Book.class, id).cache();
        app.database()
            .execute(
                "insert into book (id, title, stock) values ("
                    + id
                    + ", 'new', 1); update account set wish_id = "
                    + id);
        assertThat(wish.run().text()).isEqualTo("new 1");
      }
    }
  }
}
