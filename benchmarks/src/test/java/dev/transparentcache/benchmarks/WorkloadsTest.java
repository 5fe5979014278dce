package dev.transparentcache.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.transparentcache.benchmarks.workloads.Tpcc;
import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.benchmarks.workloads.Ycsb;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A moment of each workload on little data, so that the benchmarks keep working. */
@Tag("slow")
class WorkloadsTest {
  private static final Comparison.Effort BRIEF =
      new Comparison.Effort(
          2, 3, Duration.ofMillis(20), Duration.ofMillis(20), 1, Duration.ofMillis(60));
  private static Server server;

  @BeforeAll
  static void start() throws IOException {
    java.util.logging.Logger.getLogger("").setLevel(java.util.logging.Level.WARNING);
    server = new Server();
  }

  @AfterAll
  static void stop() throws IOException {
    server.close();
  }

  static List<Workload> workloads() {
    return Benchmarks.workloads(
        Set.of("rh", "mix", "writeheavy", "tpcc", "bookshop", "dashboard"), 25);
  }

  @ParameterizedTest
  @MethodSource("workloads")
  void oursHitsAndIsNeverStale(Workload workload) throws Exception {
    Comparison comparison =
        Comparison.run(
                server,
                workload,
                List.of(Contender.NONE, Contender.AUTO),
                BRIEF,
                List.of(Duration.ofNanos(500_000)))
            .get(0);
    assertThat(comparison.verdict(Contender.AUTO).stale()).isZero();
    assertThat(comparison.verdict(Contender.AUTO).hits()).isPositive();
    assertThat(comparison.verdict(Contender.NONE).hits()).isZero();
  }

  @Test
  void theTraceFindsTheStaleReadsOfTheContendersThatHaveThem() throws Exception {
    Comparison comparison =
        Comparison.run(
                server,
                new Ycsb("MIX", 25, 25, 300, true),
                Stream.of(Contender.values()).filter(Contender::isAvailable).toList(),
                BRIEF,
                List.of(Duration.ZERO))
            .get(0);
    // Whether Pgpool-II has any is a finding, and no part of the contract.
    Map<Contender, Trace.Verdict> verdicts = new EnumMap<>(comparison.verdicts());
    verdicts.remove(Contender.PGPOOL);
    verdicts.forEach(
        (contender, verdict) ->
            assertThat(verdict.stale() > 0)
                .as(contender.label())
                .isEqualTo(
                    Set.of(Contender.TTL_1, Contender.TTL_10, Contender.FREE, Contender.NEVER)
                        .contains(contender)));
    assertThat(comparison.load(Contender.FREE).hitRate())
        .isLessThan(comparison.load(Contender.NEVER).hitRate());
    Report report = new Report();
    comparison.writeTo(report);
    assertThat(report.toString()).contains("| never invalidates |");
    assertThat(Plot.svg(List.of(comparison))).contains(">never invalidates<");
  }

  @Test
  void pgpoolAnswersFromItsCache() throws Exception {
    assumeTrue(Contender.PGPOOL.isAvailable(), "pgpool is not installed");
    Workload reads = new Ycsb("RH", 5, 5, 300, true);
    try (Application application =
            new Application(server, server.load(reads), reads, Contender.PGPOOL, false);
        Connection pooled = application.pool().getConnection();
        Connection simple =
            DriverManager.getConnection(
                pooled.getMetaData().getURL() + "&preferQueryMode=simple")) {
      int sent = new Trace(application, reads).reads();
      ResultSet counts = simple.createStatement().executeQuery("show pool_cache");

      assertThat(counts.next()).isTrue();
      assertThat(counts.getInt("num_cache_hits")).isGreaterThan(sent / 20);
    }
  }

  @Test
  void nodesShareThroughRedis() throws Exception {
    assumeTrue(Daemon.find("redis-server").isPresent(), "redis-server is not installed");
    Report report = new Report();
    new Nodes(server, report, 200, 200).run();
    assertThat(report.toString()).contains("| 4 with Redis |", "| a query for one row |");
  }

  @Test
  void theOtherMeasurementsRun() throws Exception {
    Report report = new Report();
    Hits.run(server, report, 1, 200);
    Latencies.writes(server, report, new Ycsb("RH", 5, 5, 200, true), new Tpcc(1, 200), 8);
    Footprint.memory(report, 1000);
    Lifetimes.run(report, 10);
    Renewals.run(server, report, 1000, 5);
    new Reuses(server, report, 100).run();
    TriggerCosts.run(server, report, 1, 500);
    SmallHeap.run(server, report, 500);
    Footprint.schemaSize(server, report, List.of(2), Duration.ofMillis(100));
    assertThat(report.toString())
        .contains(
            "| find |",
            "| estimated |",
            "| Nothing but pages and their counts |",
            "| 500 to 1,000 |",
            "| a join's top groups | 10,000 |",
            "| TPC-C new-order |",
            "| range |",
            "| 2 | 8 |",
            "| COPY of a million rows |",
            "| 2,000 with a list of 500 ids | 4 |");
  }
}
