package dev.transparentcache.tests.races;

import static dev.transparentcache.tests.support.App.execute;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Something happens between the steps of a drain, or of collecting a bloom signature. */
class DrainRaceTest extends Race {
  private static final String FIVE_STARS =
      "select b.id from book b join review r on r.book_id = b.id where b.genre = ?1 and r.stars ="
          + " ?2";
  private static final String NAMES =
      "select name, note from person where name >= ?1 and name < ?2";
  private static final AtomicInteger TEMPLATES = new AtomicInteger();

  @BeforeAll
  static void start() {
    app = builder().start();
  }

  @AfterAll
  static void close() {
    app.close();
  }

  @ParameterizedTest
  @CsvSource({"drain_log(, stock < 1", "joint_rows, stock <= 0", "check_catalog(, stock <> 1"})
  void aTemplateFirstUsedWhileADrainIsRunning(String step, String predicate) {
    // A drain joins again only to rows that have changed.
    app.writeOutside("insert into review values (3, 1)");
    app.sql(FIVE_STARS, "rare", 4).cache();
    // The columns are watched beforehand, by a query with another template.
    app.sql("select genre from book where stock = ?1 and id = ?2", TEMPLATES.incrementAndGet(), 1)
        .cache();
    Read read = app.sql("select isbn from book where " + predicate);
    Pause select = PAUSES.after("select isbn from book");
    Background<Read.Answer> fill = Background.call(read::run);
    select.awaitReached();

    Pause beforeDrain = PAUSES.before("drain_log(");
    Background<Void> drain = Background.run(app::catchUp);
    beforeDrain.awaitReached();
    app.database().execute("update book set stock = 1, genre = 'rare' where id = 3");
    try (Pause inDrain = PAUSES.after(step)) {
      beforeDrain.close();
      inDrain.awaitReached();
      select.close();
      assertThat(fill.join().rows()).hasSize(3);
    }
    drain.join();
    app.catchUp();
    assertThat(read.assertFresh().rows()).hasSize(2);
  }

  @Test
  void aTemplateFirstUsedWhenADrainHasPassedItsTable() {
    List<String> tables = List.of("east", "west");
    tables.forEach(
        table ->
            app.database()
                .execute(
                    "create table %1$s (id int primary key, v int); insert into %1$s values (1, 0)"
                        .formatted(table)));
    app.sql("select e.id from east e join west w on w.id = e.id where e.v = ?1 and w.v = ?2", 1, 1)
        .cache();
    List<Read> reads =
        tables.stream().map(table -> app.sql("select v from " + table + " where v < 1")).toList();
    List<Pause> selects =
        tables.stream().map(table -> PAUSES.after("select v from " + table)).toList();
    List<Background<Read.Answer>> fills =
        reads.stream().map(read -> Background.call(read::run)).toList();
    selects.forEach(Pause::awaitReached);

    // Each table takes one lookup, so by the second the drain is done with one of them.
    Pause first = PAUSES.after("joint_rows");
    Background<Void> drain =
        Background.run(() -> app.writeOutside("update east set v = 1; update west set v = 1"));
    first.awaitReached();
    try (Pause second = PAUSES.after("joint_rows")) {
      first.close();
      second.awaitReached();
      selects.forEach(Pause::close);
      assertThat(fills).allSatisfy(fill -> assertThat(fill.join().rows()).containsExactly("[0]"));
    }
    drain.join();
    assertThat(reads).allSatisfy(read -> assertThat(read.assertFresh().rows()).isEmpty());
  }

  @Test
  void aWriteBetweenTheKeysOfABloomSignatureAndItsQuery() {
    Read read = planned(app.sql(NAMES, "c", "f"));
    assertThat(PAUSES.count("list_range_keys(")).isPositive();
    Read.Answer answer =
        PAUSES
            .before("select name, note")
            .interrupt(
                read::run, () -> app.writeOutside("insert into person (name) values ('Dan')"));
    assertThat(answer.rows()).contains("[Dan, null]");
    // The result has a row whose key the filter lacks.
    app.writeOutside("update person set note = 'new' where name = 'Dan'");
    assertThat(read.assertFresh().rows()).contains("[Dan, new]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "insert into person (name) values ('Dam'), ('Dao')",
        "delete from person where name in ('Bob', 'cy', 'Eve', 'gus')",
        "update person set name = name || ' moved' where name <> 'Dan'"
      })
  void neighboursChangeBetweenADrainAndItsLookup(String change) {
    Read read = app.sql(NAMES, "d", "e").cache();
    try (Pause feed = PAUSES.holdFeed(app)) {
      read.assertHit();
      PAUSES
          .before("list_neighbour_keys(")
          .interrupt(
              () -> {
                app.write("insert into person (name) values ('Dan')");
                return read.run();
              },
              () -> app.database().execute(change));
      assertThat(read.run().rows()).contains("[Dan, null]");
    }
    app.catchUp();
    read.assertFresh();
  }

  @Test
  void theFarRowChangesBetweenADrainAndItsJoin() {
    Read read =
        app.sql(
                "select b.id from book b join review r on r.book_id = b.id where b.genre = ?1 and"
                    + " r.stars = ?2",
                "rare",
                5)
            .cache();
    try (Pause feed = PAUSES.holdFeed(app)) {
      read.assertHit();
      PAUSES
          .before("joint_rows")
          .interrupt(
              () -> {
                app.write("update book set genre = 'common' where id = 1");
                return read.run();
              },
              () -> app.database().execute("delete from review"));
      assertThat(read.run().rows()).isEmpty();
    }
  }

  @Test
  void aDrainInsideATransactionThatHasWrittenTheFarSideOfAJoin() {
    assertDrainIgnoresOwnWrite(
        app.sql(FIVE_STARS, "rare", 4),
        "delete from review",
        "update book set genre = 'rare' where id = 2");
  }

  @Test
  void aDrainInsideATransactionThatHasWrittenTheNeighbours() {
    assertDrainIgnoresOwnWrite(
        app.sql(NAMES, "d", "e"),
        "insert into person (name) values ('Dam'), ('Dao')",
        "insert into person (name) values ('Dan')");
  }

  private static void assertDrainIgnoresOwnWrite(Read read, String rolledBack, String committed) {
    app.database().execute("create table if not exists bystander (id int)");
    Read bystander = app.sql("select id from bystander").cache();
    read.cache();
    try (Pause feed = PAUSES.holdFeed(app);
        Session session = app.factory().openSession()) {
      session.beginTransaction();
      execute(session, rolledBack);

      app.write(committed);
      PAUSES.resetCounts();
      assertThat(bystander.run(session).hit()).isTrue();
      assertThat(PAUSES.count("drain_log(")).isPositive();
      session.getTransaction().rollback();
      assertThat(read.assertFresh().rows()).hasSize(1);
    }
  }

  @Test
  void aDrainInsideATransactionDoesNotPassOverThatTransactionsCommit() {
    Read people = app.sql("select count(*) from person").cache();
    Read read = stock().cache();
    try (Pause feed = PAUSES.holdFeed(app)) {
      app.factory()
          .inTransaction(
              session -> {
                execute(session, RESTOCK);

                app.write("update review set stars = 2");
                PAUSES.resetCounts();
                assertThat(people.run(session).hit()).isTrue();
                assertThat(PAUSES.count("drain_log(")).isPositive();
                assertThat(read.cache().uncached()).containsExactly("[0]");
              });
      assertThat(read.assertFresh().rows()).containsExactly("[1]");
    }
  }
}
