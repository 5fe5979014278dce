package dev.transparentcache.tests.support;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.Background.sleep;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;

/** The promised bounds, and waiting for what the cache does by itself. */
public final class Waits {
  private Waits() {}

  public static void outlastStaleness() {
    sleep(100);
  }

  public static void outlastSchemaBound() {
    sleep(250);
  }

  /** Every answer on the way must be fresh. */
  public static Read awaitHit(App app, Read read) {
    await(
        () -> "a hit; " + app.cache().health() + app.cache().shapes(),
        () -> read.assertFresh().hit());
    return read;
  }

  /**
   * For each statement: proves a hit, commits it outside, and gives the cache no more than its
   * bound.
   */
  public static void followsOutside(App app, Read read, String... statements) {
    for (String sql : statements) {
      follows(app, read, sql, Waits::outlastStaleness);
    }
  }

  public static void followsSchema(App app, Read read, String... statements) {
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
}
