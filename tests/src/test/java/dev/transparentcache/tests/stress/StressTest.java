package dev.transparentcache.tests.stress;

import static dev.transparentcache.tests.support.Background.await;
import static dev.transparentcache.tests.support.Background.sleep;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The promise under faults. {@code -Dstress.seconds=600} repeats the faults for ten minutes. */
@Tag("slow")
class StressTest {
  private static final long DURATION = TimeUnit.SECONDS.toNanos(Long.getLong("stress.seconds", 0));
  private static final long CALM_MILLIS = 1000;

  /** The nodes' logs are kept when a test fails. */
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  private Path directory;

  private record Outage(long began, long ended) {
    boolean explains(History.Failure failure) {
      return failure.lostConnection() && failure.ended() >= began && failure.began() <= ended;
    }
  }

  @Test
  void thePromiseHoldsThroughEveryFault() throws Exception {
    try (Cluster cluster = new Cluster(directory)) {
      endure(cluster, List.of(Cluster.Fault.values()), List.of(), null);
    }
  }

  /** The database's faults come in as well once those of Redis have each had a turn. */
  @Test
  void thePromiseHoldsThroughEveryFaultOfRedis() throws Exception {
    try (FaultyRedis redis = new FaultyRedis(directory);
        Cluster cluster =
            new Cluster(
                directory, Collections.nCopies(Cluster.NODES, Cluster.CLASS_PATH), redis.uri())) {
      endure(cluster, List.of(FaultyRedis.Fault.values()), List.of(Cluster.Fault.values()), redis);
    }
  }

  @Test
  void theCheckerFailsWhenRevisionsAreIgnored() throws Exception {
    try (FaultyRedis redis = new FaultyRedis(directory);
        Cluster cluster =
            new Cluster(
                directory, Collections.nCopies(Cluster.NODES, Cluster.CLASS_PATH), redis.uri())) {
      cluster.awaitStart();
      cluster.awaitSharedHits("the start");
      long ignoredFrom = System.nanoTime();
      redis.bringOldResultsBack(true);
      Checker checker = cluster.finish();
      assertThat(cluster.history.lookups.stream().flatMap(checker::violations))
          .isNotEmpty()
          .allMatch(
              violation -> violation.lookup().ended() > ignoredFrom && violation.lookup().hit());
    }
  }

  private static void endure(
      Cluster cluster, List<Enum<?>> first, List<Enum<?>> later, FaultyRedis redis)
      throws Exception {
    cluster.awaitStart();
    List<Outage> outages = new ArrayList<>();
    List<Enum<?>> all = Stream.concat(first.stream(), later.stream()).toList();
    int faults = 0;
    long end = System.nanoTime() + DURATION;
    while (faults < first.size() || System.nanoTime() < end) {
      Enum<?> fault = all.get(faults++ % all.size());
      long began = System.nanoTime();
      if (fault instanceof Cluster.Fault ofTheDatabase) {
        cluster.inflict(ofTheDatabase);
      } else {
        redis.inflict((FaultyRedis.Fault) fault);
      }
      cluster.awaitHits(fault);
      if (redis != null) {
        cluster.awaitSharedHits(fault);
      }
      sleep(CALM_MILLIS);
      if (fault instanceof Cluster.Fault ofTheDatabase && ofTheDatabase.breaksConnections) {
        outages.add(new Outage(began, System.nanoTime()));
      }
    }
    Checker checker = cluster.finish();

    History history = cluster.history;
    System.out.printf(
        "%d faults, %d commits, %d lookups, %d hits (%d from Redis), %d calls that lost their"
            + " connection%n",
        faults,
        history.writes.size(),
        history.lookups.size(),
        history.lookups.stream().filter(History.Lookup::hit).count(),
        history.sharedHits.get(),
        history.failures.size());
    assertThat(history.lookups.stream().flatMap(checker::violations).limit(10)).isEmpty();
    assertThat(
            history.failures.stream()
                .filter(failure -> outages.stream().noneMatch(outage -> outage.explains(failure)))
                .limit(10))
        .as("failures other than a connection that a fault broke")
        .isEmpty();
    assertThat(
            history.writes.stream()
                .filter(write -> write.returned() != History.Write.IN_DOUBT)
                .map(write -> List.of(write.key(), write.version())))
        .as("committed versions, of which a lost update would repeat one")
        .doesNotHaveDuplicates();
  }

  @Test
  void theCheckerFailsWithoutInvalidation() throws Exception {
    try (Cluster cluster = new Cluster(directory)) {
      cluster.awaitStart();
      long switchedOff = System.nanoTime();
      // The first line stays, or the nodes would notice.
      cluster.database.execute(
"""
do $$ declare f record; begin
  for f in select oid::regproc as name, split_part(prosrc, chr(10), 1) as line from pg_proc where proname ~ '^capture_' loop
    execute format('create or replace function %s() returns trigger language plpgsql as %L',
                   f.name, f.line || chr(10) || 'begin return null; end');
  end loop;
end $$
""");
      int writes = cluster.history.writes.size();
      await("more writes", () -> cluster.history.writes.size() > writes + 150);
      Checker checker = cluster.finish();

      List<Checker.Violation> violations =
          cluster.history.lookups.stream().flatMap(checker::violations).toList();
      assertThat(violations).allMatch(violation -> violation.lookup().ended() > switchedOff);
      assertThat(violations)
          .extracting(Checker.Violation::promise)
          .contains(Checker.Promise.values());
      assertThat(violations)
          .extracting(violation -> violation.lookup().kind())
          .contains(History.Kind.values());
    }
  }
}
