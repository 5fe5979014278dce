package dev.transparentcache.tests.operations;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.StatementPauses.DRAIN;
import static dev.transparentcache.tests.support.Waits.awaitHit;
import static dev.transparentcache.tests.support.Waits.outlastSchemaBound;
import static dev.transparentcache.tests.support.Waits.outlastStaleness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Database;
import dev.transparentcache.tests.support.Postgres;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NodesTest {
  @Test
  void nodesThatStartTogetherAllCache() {
    Database database = Postgres.newDatabase();
    database.execute(Shop.SCHEMA);
    CyclicBarrier together = new CyclicBarrier(4);
    List<StatementPauses> callsByNode = Stream.generate(StatementPauses::new).limit(4).toList();
    List<Pause> holds =
        callsByNode.stream().map(calls -> calls.after("wanted(functions)")).toList();
    List<Background<App>> starts =
        callsByNode.stream()
            .map(
                calls ->
                    Background.call(() -> App.on(database).wrapDataSource(calls::wrap).start()))
            .toList();
    // Each has found the schema missing.
    for (Pause hold : holds) {
      hold.awaitReached();
    }
    holds.forEach(Pause::close);
    List<App> nodes = starts.stream().map(Background::join).toList();
    try {
      assertThat(callsByNode)
          .allSatisfy(
              calls ->
                  assertThat(calls.countSucceeded("$install$"))
                      .as("installs that succeeded")
                      .isOne());
      List<Background<Read>> firstReads =
          nodes.stream()
              .map(
                  node ->
                      Background.call(
                          () -> {
                            together.await();
                            return awaitHit(node, Shop.shelf(node, 1));
                          }))
              .toList();
      List<Read> reads = firstReads.stream().map(Background::join).toList();
      nodes.get(0).write(Shop.RAISE);
      outlastStaleness();
      reads.forEach(Read::assertMiss);
      assertThat(Shop.logRows(database)).isOne();
    } finally {
      nodes.forEach(App::close);
    }
  }

  @Test
  void nodesThatWatchDifferentColumnsDoNotDisturbEachOther() {
    try (App first = Shop.app().start()) {
      Read byShelf = Shop.shelf(first, 1).cache();
      try (App second = App.on(first.database()).start()) {
        Read byName = second.sql("select id, price from item where name = ?1", "two").cache();
        outlastSchemaBound();
        byShelf.assertHit().survives(Shop.RAISE_ELSEWHERE);
        byName.survives(Shop.RAISE).follows("update item set name = 'two' where id = 3");
        first.catchUp();
        byShelf.cache();
      }
      outlastSchemaBound();
      byShelf.assertHit().follows(Shop.RAISE);
    }
  }

  @Test
  void aWriterThatBeganBeforeAColumnWasWatchedIsNotMissed() throws SQLException {
    try (App app = Shop.app().start();
        Connection writer = app.database().begin()) {
      Shop.shelf(app, 1).cache();
      Database.execute(writer, "update item set name = 'two' where id = 3");
      Read byName = app.sql("select id from item where name = ?1", "two").cache();
      writer.commit();
      outlastStaleness();
      assertThat(byName.assertFresh().rows()).hasSize(2);
    }
  }

  @Test
  void withNoStalenessEveryOutsideCommitShowsAtOnce() throws SQLException {
    try (App app = Shop.app().option("max_staleness", "0").start();
        Connection writer = app.database().connect()) {
      Read shelf = Shop.shelf(app, 1);
      for (int price = 11; price < 60; price++) {
        shelf.cache();
        Database.execute(writer, Shop.RAISE);
        assertThat(shelf.run().rows()).contains("[1, " + price + "]");
      }
    }
  }

  @Test
  void withNoStalenessConcurrentChecksShareARoundTrip() {
    StatementPauses calls = new StatementPauses();
    try (App app = Shop.app().option("max_staleness", "0").wrapDataSource(calls::wrap).start()) {
      Read shelf = Shop.shelf(app, 1).cache();
      calls.starveFeed(app);
      // On a stalled machine the readers give up waiting, which is safe but shows nothing.
      await("a round in which all readers hit", () -> sharesADrain(calls, shelf));
    }
  }

  private static boolean sharesADrain(StatementPauses calls, Read shelf) {
    long before = calls.countSucceeded(DRAIN);
    List<Thread> threads = new CopyOnWriteArrayList<>();
    List<Background<Read.Answer>> reads = new ArrayList<>();
    try (Pause hold = calls.after(DRAIN)) {
      reads.add(Background.call(shelf::run));
      hold.awaitReached();
      for (int i = 0; i < 4; i++) {
        reads.add(
            Background.call(
                () -> {
                  threads.add(Thread.currentThread());
                  return shelf.run();
                }));
      }
      await(
          "the readers to wait for the drain",
          () ->
              threads.size() == 4
                  && threads.stream().allMatch(NodesTest::waitsForADrainOrHasEnded));
    }
    if (!reads.stream().map(Background::join).toList().stream().allMatch(Read.Answer::hit)) {
      return false;
    }
    // The held drain began before the four readers did, so they need one more.
    assertThat(calls.countSucceeded(DRAIN) - before).isEqualTo(2);
    return true;
  }

  private static boolean waitsForADrainOrHasEnded(Thread thread) {
    return !thread.isAlive()
        || Arrays.stream(thread.getStackTrace())
            .anyMatch(frame -> frame.getClassName().equals(CountDownLatch.class.getName()));
  }
}
