package dev.transparentcache.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.tests.redis.RedisServer;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Warnings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two nodes on one Redis; every answer must equal the uncached one. One node is restarted again and
 * again, so that only revisions can prove what it takes. {@code -Ddifferential.reads} sets the
 * checked reads, and {@code -Ddifferential.seed} the seed.
 */
class SharedDifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int READS = Integer.getInteger("differential.reads", 2000);
  private static final int IDS = 30;
  private static final int ROUNDS_PER_RESTART = 7;

  private final Dice dice = new Dice(SEED, IDS);
  private final Chains chains = new Chains(dice);
  private final List<KeptCase> cases = new ArrayList<>();
  private final Map<TierEvent, Long> events = new EnumMap<>(TierEvent.class);
  private int checked;

  @Test
  void everyAnswerOnEitherNodeEqualsTheUncachedOne(@TempDir Path directory) {
    try (RedisServer redis = new RedisServer(directory);
        Warnings warnings = new Warnings();
        App steady = node(App.with(Samples.schema(), Chains.SCHEMA), redis, "always")) {
      Samples.TABLES.forEach(
          table ->
              steady.writeOutside(
                  IntStream.rangeClosed(1, IDS - 4)
                      .mapToObj(id -> chains.insert(table, id))
                      .toArray(String[]::new)));
      Stream.of(KeptShape.values(), KeptShape.values(), Shape.values())
          .flatMap(Stream::of)
          .forEach(shape -> cases.add(KeptCase.of(shape, dice)));
      cases.forEach(one -> one.run(steady));
      for (int life = 0; checked < READS; life++) {
        checkSome(steady, "a restart");
        // Outdates some of what the steady node has published, before the other's history begins.

        String written = write(steady);
        try (App fresh =
            node(App.on(steady.database()), redis, life % 3 == 2 ? "true" : "always")) {
          for (int round = 0; round < ROUNDS_PER_RESTART; round++) {
            for (App node : round % 3 == 0 ? List.of(fresh, steady) : List.of(steady, fresh)) {
              node.catchUp();
              checkSome(node, written);
            }
            written =
                round == 2
                    ? writeConcurrently(steady, fresh)
                    : write(dice.oneIn(2) ? steady : fresh);
          }
          fresh
              .sharedTier()
              .counts()
              .forEach((event, count) -> events.merge(event, count, Long::sum));
        }
        steady.catchUp();
      }
      System.out.printf(
          "seed %d, %d reads; restarted node %s; steady node %s%n",
          SEED, checked, events, steady.sharedTier().counts());
      assertThat(events.get(TierEvent.HIT)).isGreaterThan(checked / 100);
      assertThat(events.get(TierEvent.OUTDATED)).isPositive();
      assertThat(events.get(TierEvent.UNREADABLE)).isZero();
      assertThat(warnings.messages()).isEmpty();
    }
  }

  private static App node(App.Builder builder, RedisServer redis, String keepCurrent) {
    return builder
        .entities(DifferentialTest.Row.class)
        .set("hibernate.hbm2ddl.auto", "none")
        .sharingThrough(redis.uri())
        .option("keep_current", keepCurrent)
        .option("withdraw", false)
        .start();
  }

  private String write(App node) {
    String[] statements = chains.transaction();
    node.write(statements);
    return Arrays.toString(statements);
  }

  private String writeConcurrently(App one, App other) {
    Writers.during(
        one,
        () -> new Chains(dice.fork())::transaction,
        () -> cases.forEach(each -> List.of(one, other).forEach(each::run)));
    return "concurrent writes";
  }

  private void checkSome(App node, String written) {
    for (KeptCase one : cases) {
      if (dice.oneIn(2)) {
        one.check(one.run(node), node, "with -Ddifferential.seed=" + SEED + " after " + written);
        checked++;
      }
    }
  }
}
