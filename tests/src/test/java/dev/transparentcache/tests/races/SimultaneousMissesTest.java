package dev.transparentcache.tests.races;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.Background;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.StatementPauses.Pause;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Many misses on one key at the same time. */
class SimultaneousMissesTest extends Race {
  private static final String SELECT = "select stock from book";

  @BeforeAll
  static void start() {
    app =
        builder()
            .pool(
                pool -> {
                  pool.setMaximumPoolSize(12);
                  pool.setMinimumIdle(12);
                })
            .start();
    Background.await(
        "the pool is full", () -> app.pool().getHikariPoolMXBean().getTotalConnections() == 12);
  }

  @AfterAll
  static void close() {
    app.close();
  }

  private static List<Background<Read.Answer>> followers(Read read, int count) {
    List<Background<Read.Answer>> followers =
        Stream.generate(() -> Background.call(read::run)).limit(count).toList();
    Background.await(
        "all wait",
        () -> followers.stream().allMatch(follower -> follower.isWaiting() || follower.isDone()));
    return followers;
  }

  @Test
  void runTheQueryOnce() {
    Read read = planned(stock());
    PAUSES.resetCounts();
    List<Background<Read.Answer>> followers = new ArrayList<>();
    PAUSES.before(SELECT).interrupt(read::run, () -> followers.addAll(followers(read, 8)));
    assertThat(followers).map(Background::join).containsOnly(new Read.Answer(List.of("[0]"), true));
    assertThat(PAUSES.count(SELECT)).isEqualTo(1);
  }

  @Test
  void doNotWaitForALeaderThatIsStuck() {
    Read read = planned(stock());
    PAUSES
        .before(SELECT)
        .interrupt(
            read::run,
            () ->
                assertThat(followers(read, 3))
                    .allSatisfy(
                        follower -> assertThat(follower.join().rows()).containsExactly("[0]")));
    read.assertHit();
  }

  @Test
  void doNotShareAResultFromBeforeACommitThatHasReturned() {
    Read read = planned(stock());
    List<Background<Read.Answer>> followers = new ArrayList<>();
    try (Pause feed = PAUSES.holdFeed(app)) {
      PAUSES
          .after(SELECT)
          .interrupt(
              read::run,
              () -> {
                app.write(RESTOCK);
                followers.addAll(followers(read, 3));
              });
      assertThat(followers)
          .allSatisfy(follower -> assertThat(follower.join().rows()).containsExactly("[1]"));
    }
  }
}
