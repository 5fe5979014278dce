package dev.transparentcache.tests.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The promised bounds, and waiting for what the cache does by itself. */
public final class Waits {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private Waits() {}

  static void outlastStaleness() {
    sleep(100);
  }

  static void outlastSchemaBound() {
    sleep(250);
  }

  public static void await(String what, BooleanSupplier condition) {
    await(() -> what, condition);
  }

  public static void await(Supplier<String> what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.getAsBoolean()) {
      assertThat(deadline - System.nanoTime()).as(() -> "time left for " + what.get()).isPositive();
      sleep(5);
    }
  }

  /** Every answer on the way must be fresh. */
  static Read awaitHit(App app, Read read) {
    await(
        () -> "a hit; " + app.cache().health() + app.cache().shapes(),
        () -> read.assertFresh().hit());
    return read;
  }

  /**
   * For each statement: proves a hit, commits it outside, and gives the cache no more than its
   * bound.
   */
  static void followsOutside(App app, Read read, String... statements) {
    for (String sql : statements) {
      follows(app, read, sql, Waits::outlastStaleness);
    }
  }

  static void followsSchema(App app, Read read, String... statements) {
    for (String sql : statements) {
      follows(app, read, sql, Waits::outlastSchemaBound);
    }
  }

  private static void follows(App app, Read read, String sql, Runnable bound) {
    List<String> before = awaitHit(app, read).uncached();
    app.database().execute(sql);
    bound.run();
    assertThat(read.assertFresh().rows()).as("the result after %s", sql).isNotEqualTo(before);
  }

  /** On a thread of its own, since the common pool may have just one. */
  public static <T> CompletableFuture<T> inBackground(Callable<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                result.complete(work.call());
              } catch (Exception | AssertionError e) {
                result.completeExceptionally(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
    return result;
  }

  public static void sleep(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
