package dev.transparentcache.tests.races;

import static dev.transparentcache.tests.support.StatementPauses.CHECK;
import static dev.transparentcache.tests.support.StatementPauses.COMMIT;
import static dev.transparentcache.tests.support.StatementPauses.DRAIN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.Waits;
import java.sql.PreparedStatement;
import java.sql.Types;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A commit holds back the hits that its statements may concern, and only those. */
class ForecastTest {
  private static final String RAISE = "update book set stock = stock + 1 where id = ?";
  private static final String NOTE = "insert into note (id, book_id) values (?, ?)";
  private static final String TOUCH_BOOK = "update book set stock = stock + 1 where id = 1";

  private final StatementPauses calls = new StatementPauses();
  private final AtomicInteger ids = new AtomicInteger(100);
  private App app;

  @AfterEach
  void close() {
    app.close();
  }

  @Test
  void aWriteToOtherRowsColumnsOrTablesCostsNoDrain() {
    start("always");
    Read stock = stock();
    Read notes =
        app.sql(
                "select n.id, b.title from note n join book b on b.id = n.book_id where n.book_id ="
                    + " ?1",
                1)
            .cache();
    calls.starveFeed(app);

    assertSpared(stock, () -> write(RAISE, 2));
    assertSpared(stock, () -> write("update book set title = title || 'x' where id = ?", 1));
    assertSpared(stock, () -> write("insert into unwatched values (?)", 1));
    assertSpared(notes, () -> write(NOTE, ids.incrementAndGet(), 2));

    assertShown(stock, () -> write(RAISE, 1));
    assertShown(notes, () -> write(NOTE, ids.incrementAndGet(), 1));
    assertShown(notes, () -> write("update book set title = title || 'x' where id = ?", 1));
    assertShown(
        notes,
        () -> {
          write(NOTE, ids.incrementAndGet(), 2);
          write("update note set book_id = 1 where book_id = ?", 2);
        });
  }

  @Test
  void anAnswerFromAnotherEntrysRowsIsHeldAsThatEntryIs() {
    start("always");
    app.sql("select id, stock from book where id < ?1", 3).cache();
    app.sql("select stock from book where id = ?1 and stock > ?2", 3, 0).cache();
    learn(() -> write(RAISE, 3));
    Read covered = app.sql("select stock from book where id = ?1 and stock > ?2", 1, -1);
    app.sql("select stock from book where id = ?1 and stock > ?2", 1, -2).assertCovered();

    write(RAISE, 1);

    covered.assertFresh();
  }

  @Test
  void aComputedValueIsHeldByAWriteToItsTables() {
    start("always");
    Read stock = stock();
    Supplier<List<String>> value = () -> app.cache().compute("stock", () -> stock.run().rows());
    learn(() -> write(RAISE, 3));
    assertThat(value.get()).isSameAs(value.get());

    write(RAISE, 1);

    assertThat(value.get()).isEqualTo(stock.uncached());
  }

  @Test
  void byDefaultOnlyFrequentCommitsAreForecast() {
    start("true");
    Read stock = stock();
    learn(() -> write(RAISE, 2));
    calls.resetCounts();
    write(RAISE, 2);
    stock.assertHit();
    assertThat(calls.count(DRAIN)).isPositive();

    assertSpared(stock, () -> write(RAISE, 2));
  }

  @Test
  void everyRowOfABatchOrALongTransactionCounts() {
    start("always");
    Read stock = stock();
    calls.starveFeed(app);
    for (int others : List.of(1, 30)) {
      for (boolean batch : List.of(true, false)) {
        for (int place : List.of(0, others)) {
          assertShown(
              stock,
              () ->
                  work(
                      connection -> {
                        try (PreparedStatement statement = connection.prepareStatement(RAISE)) {
                          for (int i = 0; i <= others; i++) {
                            statement.setLong(1, i == place ? 1 : 2);
                            if (batch) {
                              statement.addBatch();
                            } else {
                              statement.executeUpdate();
                            }
                          }
                          statement.executeBatch();
                        }
                      }));
        }
      }
    }
  }

  @Test
  void aWriteShowsAfterMoreCommitsThanMayWait() {
    start("always");
    Read stock = stock();
    learn(() -> write(RAISE, 2));
    for (int others : List.of(63, 64, 65)) {
      assertShown(
          stock,
          () -> {
            for (int i = 0; i < others; i++) {
              write(RAISE, 2);
            }
            write(RAISE, 1);
          });
    }
  }

  @Test
  void aValueThatPostgresqlConvertsIsUnknown() {
    start("always");
    Read notes = app.sql("select id from note where book_id = ?1", 2).cache();
    Read coded = app.sql("select id from note where code = ?1", "ab").cache();
    Read uncoded = app.sql("select id from note where book_id is null").cache();
    calls.starveFeed(app);

    assertShown(notes, () -> write(NOTE, ids.incrementAndGet(), 1.6));
    assertShown(
        coded,
        () -> write("insert into note (id, code) values (?, ?)", ids.incrementAndGet(), "ab  "));
    assertShown(
        uncoded,
        () ->
            work(
                connection -> {
                  try (PreparedStatement statement = connection.prepareStatement(NOTE)) {
                    statement.setInt(1, ids.incrementAndGet());
                    statement.setInt(2, 3);
                    statement.setNull(2, Types.INTEGER);
                    statement.executeUpdate();
                  }
                }));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "create trigger t after insert on unwatched execute function touch_trigger()",
        "create constraint trigger t after insert on unwatched initially deferred for each row"
            + " execute function touch_trigger()",
        "create rule r as on insert to unwatched do also " + TOUCH_BOOK,
        "alter table unwatched add n int default touch()",
        "alter table unwatched add check (touch() = 1)",
        "create operator ### (function = touch_with, rightarg = int); alter table unwatched add"
            + " check (### id = 1)",
        "create domain d as int check (touch() = 1); alter table unwatched add n d",
        "alter table unwatched enable row level security, force row level security; create policy p"
            + " on unwatched using (touch() = 1)",
        "alter table unwatched rename to hidden; create trigger t after insert on hidden execute"
            + " function touch_trigger(); create view unwatched as table hidden",
        "alter table unwatched set schema other; create table unwatched (id int) partition by list"
            + " (id); create table leaf partition of unwatched default; create trigger t after"
            + " insert on leaf for each row execute function touch_trigger()",
        "create table other.unwatched (id int); create trigger t after insert on unwatched execute"
            + " function touch_trigger()"
      })
  void aWriteThatRunsCodeHoldsBackEverything(String ddl) {
    start("always", ddl);
    Read stock = stock();
    calls.starveFeed(app);

    assertShown(stock, () -> write("insert into unwatched values (?)", 1));
  }

  @Test
  void soDoesOneThatSpreadsThroughKeysGeneratedColumnsOrAParent() {
    start(
        "always",
        "create table shelf (id int primary key, label text); insert into shelf select"
            + " generate_series(1, 9); create table slot (shelf int references shelf on delete"
            + " cascade on update cascade); insert into slot select id from shelf; create table sum"
            + " (n int, twice int generated always as (2 * n) stored); insert into sum values (1);"
            + " create table child () inherits (note)");
    Read slots = app.sql("select shelf from slot").cache();
    Read twice = app.sql("select twice from sum").cache();
    Read notes = app.sql("select id from note").cache();
    calls.starveFeed(app);

    assertShown(slots, () -> write("update shelf set id = id + 10"));
    assertShown(slots, () -> write("delete from shelf where id = (select min(id) from shelf)"));
    assertShown(twice, () -> write("update sum set n = n + 1"));
    assertShown(notes, () -> write("insert into child (id) values (?)", ids.incrementAndGet()));
    assertSpared(slots, () -> write("insert into shelf values (?)", ids.incrementAndGet()));
    assertSpared(slots, () -> write("update shelf set label = ?", "x"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aForecastFallsWithTheDefinitionThatItRestedOn(boolean ownMigration) {
    start("always");
    Read stock = stock();
    learn(() -> write("insert into unwatched values (?)", 1));
    String ddl = "create trigger t after insert on unwatched execute function touch_trigger()";
    if (ownMigration) {
      app.write(ddl);
    } else {
      app.database().execute(ddl);
      Waits.outlastSchemaBound();
    }

    // The check that finds the trigger has drained before the write commits.
    calls.after(CHECK).interrupt(stock::run, () -> write("insert into unwatched values (?)", 1));

    stock.assertFresh();
  }

  @Test
  void aReaderThatWaitsForTheCheckDoesNotTrustAForecast() {
    start("always");
    Read stock = stock();
    learn(() -> write("insert into unwatched values (?)", 1));
    app.write("create trigger t after insert on unwatched execute function touch_trigger()");
    Background<Read.Answer> second;
    try (StatementPauses.Pause check = calls.after("callers as materialized")) {
      Background<Read.Answer> first = Background.call(stock::run);
      check.awaitReached();
      write("insert into unwatched values (?)", 1);
      second = Background.call(stock::run);
      Background.await("the second reader to wait", () -> second.isWaiting() || second.isDone());
      check.close();
      first.join();
    }

    assertThat(second.join().rows()).isEqualTo(stock.uncached());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aForecastFallsWithWhatWasKnownOfWritingViews(boolean checkedBeforeTheCommit) {
    start("always");
    Read stock = stock();
    learn(() -> write("insert into unwatched values (?)", 1));
    app.write("create view touching as select touch() as n");
    String insert = "insert into unwatched select n from touching";

    if (checkedBeforeTheCommit) {
      app.factory()
          .inTransaction(
              session -> {
                App.execute(session, insert);
                stock.assertHit();
              });
    } else {
      calls.after(CHECK).interrupt(stock::run, () -> write(insert));
    }

    stock.assertFresh();
  }

  @Test
  void aSessionThatHasSeenACommitUnderWayGetsNoOlderResult() {
    start("always");
    Read stock = stock();
    learn(() -> write(RAISE, 2));

    calls
        .after(COMMIT)
        .interrupt(
            () -> {
              write(RAISE, 1);
              return null;
            },
            () -> {
              try (Session session = app.factory().openSession()) {
                List<String> seen = stock.uncached(session);
                assertThat(stock.run(session).rows()).isEqualTo(seen);
              }
            });
  }

  private void start(String mode, String... ddl) {
    Database database = Postgres.newDatabase();
    database.execute(
        "create table book (id int primary key, title text, stock int); insert into book select n,"
            + " '', 1 from generate_series(1, 3) n",
        "create table note (id int primary key, book_id int references book, code varchar(2));"
            + " create table unwatched (id int); create schema other",
        "create function touch() returns int language plpgsql as 'begin "
            + TOUCH_BOOK
            + "; return 1; end'",
        "create function touch_with(int) returns int language sql as 'select touch()'",
        "create function touch_trigger() returns trigger language plpgsql as 'begin perform"
            + " touch(); return null; end'");
    database.execute(ddl);
    app =
        App.on(database)
            .option("forecast_writes", mode)
            .option("max_staleness", "60s")
            .wrapDataSource(calls::wrap)
            .start();
  }

  private Read stock() {
    return app.sql("select stock from book where id = ?1", 1).cache();
  }

  /**
   * Has the write's tables looked up, by a check that a reader makes. No other thread drains
   * afterwards.
   */
  private void learn(Runnable write) {
    Read any = app.sql("select 1 from book where id = ?1", 99).cache();
    calls.starveFeed(app);
    write.run();
    Waits.outlastSchemaBound();
    any.assertHit();
  }

  /** Tries again, since a check of the catalog may fall due at any moment. */
  private void assertSpared(Read read, Runnable write) {
    read.cache();
    Background.await(
        "a hit with no drain",
        () -> {
          calls.resetCounts();
          write.run();
          read.assertHit();
          return calls.count(DRAIN) == 0;
        });
  }

  private void assertShown(Read read, Runnable write) {
    write.run();
    read.cache();
    Waits.outlastSchemaBound();
    read.follows("the write", write);
  }

  private void write(String sql, Object... values) {
    work(
        connection -> {
          try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < values.length; i++) {
              statement.setObject(i + 1, values[i]);
            }
            statement.executeUpdate();
          }
        });
  }

  private void work(org.hibernate.jdbc.Work work) {
    app.factory().inTransaction(session -> session.doWork(work));
  }
}
