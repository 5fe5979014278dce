package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.benchmarks.workloads.Ycsb;
import jakarta.persistence.SharedCacheMode;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.hibernate.Session;

/** What one hit costs a single client, from opening its session to closing it. */
final class Hits {
  private static final int HOT_KEYS = 100;
  private static final int LIST = 20;

  private static final Read ONE_ROW =
      (session, queries, entity, key) ->
          queries.list(session, entity, "from UserRow where id = ?1", 0, key);

  private Hits() {}

  private record Pair(
      Contender baseline, Map<String, Object> baselineSettings, Map<String, Object> ownSettings) {
    static Pair againstStock(Map<String, Object> settings) {
      return new Pair(Contender.STOCK, settings, settings);
    }
  }

  private interface Read {
    void run(Session session, Workload.Queries queries, Class<?> entity, int key);
  }

  /** A local hit on a node that has these settings for Redis, against one that has none. */
  static void withRedis(
      Server server, Report report, Map<String, Object> redis, int rounds, int hits)
      throws SQLException {
    report.table(
        "One local hit", "Read|Without Redis (ns)|With (ns)|x without|Pooled connections a hit");
    compare(
        server,
        report,
        "a query for one row",
        new Pair(Contender.AUTO, Map.of(), redis),
        rounds,
        hits,
        ONE_ROW);
  }

  static void run(Server server, Report report, int rounds, int hitsEachRound) throws SQLException {
    report.table(
        "One hit", "Read|Stock (ns)|auto (ns)|x stock|Pooled connections a hit, stock / auto");
    compare(
        server,
        report,
        "a query for one row",
        Pair.againstStock(Map.of()),
        rounds,
        hitsEachRound,
        ONE_ROW);
    compare(
        server,
        report,
        "a query for " + LIST + " entities",
        Pair.againstStock(Map.of()),
        rounds,
        hitsEachRound / 4,
        (session, queries, entity, key) ->
            queries.list(session, entity, "from UserRow where id >= ?1 order by id", LIST, key));
    compare(
        server,
        report,
        "find",
        Pair.againstStock(Map.of("jakarta.persistence.sharedCache.mode", SharedCacheMode.ALL)),
        rounds,
        hitsEachRound,
        (session, queries, entity, key) -> session.find(entity, key));
  }

  private static void compare(
      Server server, Report report, String label, Pair pair, int rounds, int hits, Read read)
      throws SQLException {
    Ycsb workload = new Ycsb("reads", 0, 0, HOT_KEYS + LIST, true);
    Class<?> entity = workload.entities().get(0);

    String template = server.load(workload);
    try (Application stock =
            new Application(
                server, template, workload, pair.baseline(), false, pair.baselineSettings());
        Application ours =
            new Application(
                server, template, workload, Contender.AUTO, false, pair.ownSettings())) {
      List<Application> both = List.of(stock, ours);
      List<List<Double>> nanos = List.of(new ArrayList<>(), new ArrayList<>());
      int[] checkouts = new int[2];
      int[] keys = ThreadLocalRandom.current().ints(hits, 0, HOT_KEYS).toArray();
      // The first half of the rounds warms up.
      for (int round = -rounds; round < rounds; round++) {
        for (int i = 0; i < both.size(); i++) {
          Application application = both.get(i);
          Workload.Queries queries =
              application.queries((hql, maxRows, parameters, rows, hit) -> {});
          int checkoutsBefore = application.checkouts();
          int statementsBefore = Application.statements();
          long start = System.nanoTime();
          for (int key : keys) {
            application.factory().inSession(session -> read.run(session, queries, entity, key));
          }
          if (round >= 0) {
            nanos.get(i).add((double) (System.nanoTime() - start) / hits);
            checkouts[i] += application.checkouts() - checkoutsBefore;
            if (Application.statements() - statementsBefore > hits / 100) {
              throw new IllegalStateException("Not all were hits: " + label);
            }
          }
        }
      }
      double usual = Load.median(nanos.get(0));
      double own = Load.median(nanos.get(1));
      report.row(
          "%s|%,.0f|%,.0f|%.2f|%.4f / %.4f",
          label,
          usual,
          own,
          own / usual,
          (double) checkouts[0] / rounds / hits,
          (double) checkouts[1] / rounds / hits);
    }
    server.drop(template);
  }
}
