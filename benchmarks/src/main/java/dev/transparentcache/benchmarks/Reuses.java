package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Facets;
import dev.transparentcache.benchmarks.workloads.Owners;
import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCacheSettings;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What answering from other selects' rows gains and costs: reuse_rows on against off. */
final class Reuses {
  private static final int BLOCK = 40;

  private final Server server;
  private final Report report;
  private final int divisor;

  /** With the data and the runs shrunk by the divisor. */
  Reuses(Server server, Report report, int divisor) {
    this.server = server;
    this.report = report;
    this.divisor = divisor;
  }

  void run() throws SQLException {
    report.table("Faceted browsing", "Visits|Selects, off|Selects, on|Fewer");
    facets(new Facets(20_000 / divisor, true));
    facets(new Facets(20_000 / divisor, false));
    coldPage();
    withoutContainment();
  }

  private void facets(Workload workload) throws SQLException {
    String template = server.load(workload);
    try (Application off = start(template, workload, false);
        Application on = start(template, workload, true)) {
      Stream.of(off, on)
          .forEach(application -> application.factory().getStatistics().setStatisticsEnabled(true));
      Trace plain = new Trace(off, workload);
      if (new Trace(on, workload).against(plain).stale() > 0) {
        throw new IllegalStateException("The answers differ: " + workload.name());
      }
      int writes = workload.traceLength() - plain.reads();
      long without = off.factory().getStatistics().getPrepareStatementCount() - writes;
      long with = on.factory().getStatistics().getPrepareStatementCount() - writes;
      report.row("%s|%,d|%,d|%.1fx", workload.name(), without, with, (double) without / with);
    }
    server.drop(template);
  }

  /**
   * Each page is read in a read-only transaction, after all entries were evicted. The first half of
   * the pages is warm-up.
   */
  private void coldPage() throws SQLException {
    report.table(
        "A cold page of 20 owners with their pets and visits",
        "reuse_rows|Round trips, median|Mean|Time (ms)");
    Workload workload = new Owners();
    String template = server.load(workload);
    try (Application off = start(template, workload, false);
        Application on = start(template, workload, true)) {
      Map<Application, List<Double>> trips = Map.of(off, new ArrayList<>(), on, new ArrayList<>());
      Map<Application, List<Double>> times = Map.of(off, new ArrayList<>(), on, new ArrayList<>());
      RandomGenerator random = new SplittableRandom(1);
      int pages = 400 / divisor;
      for (int page = -pages; page < pages; page++) {
        Workload.Operation operation = workload.next(random);
        for (Application application : List.of(off, on)) {
          application.factory().getCache().evictAllRegions();
          long before = RoundTrips.count();
          long start = System.nanoTime();
          application
              .factory()
              .inSession(
                  session -> {
                    session.setDefaultReadOnly(true);
                    session.inTransaction(
                        transaction -> operation.body().accept(session, unobserved(application)));
                  });
          if (page >= 0) {
            Objects.requireNonNull(times.get(application))
                .add((double) (System.nanoTime() - start) / 1e6);
            Objects.requireNonNull(trips.get(application))
                .add((double) (RoundTrips.count() - before));
          }
        }
      }
      for (Application application : List.of(off, on)) {
        List<Double> own = Objects.requireNonNull(trips.get(application));
        report.row(
            "%s|%.0f|%.1f|%.2f",
            application.equals(on),
            Load.median(own),
            own.stream().mapToDouble(count -> count).average().orElseThrow(),
            Load.median(Objects.requireNonNull(times.get(application))));
      }
    }
    server.drop(template);
  }

  /**
   * Nothing but misses, which is where a search costs most. A second cache without reuse shows the
   * noise.
   */
  private void withoutContainment() throws SQLException {
    report.table(
        "Misses that no entry can answer", "Entries|Off (µs)|On (µs)|Lost|Off against off");
    int entries = 10_000 / divisor;
    Workload workload = new Facets(22 * entries, false);
    String template = server.load(workload);
    try (Application off = start(template, workload, false);
        Application on = start(template, workload, true);
        Application twin = start(template, workload, false)) {
      List<Application> all = List.of(off, on, twin);
      int filled = 0;
      for (int size : new int[] {entries, 10 * entries}) {
        List<List<Double>> times = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (; filled < size; filled += BLOCK) {
          for (int turn = 0; turn < all.size(); turn++) {
            int i = (turn + filled / BLOCK) % all.size();
            double time = miss(all.get(i), filled);
            if (filled >= size / 2) {
              times.get(i).add(time);
            }
          }
        }
        report.row(
            "%,d to %,d|%.1f|%.1f|%.1f%%|%.1f%%",
            size / 2,
            size,
            Load.median(times.get(0)),
            Load.median(times.get(1)),
            loss(times.get(0), times.get(1)),
            loss(times.get(0), times.get(2)));
      }
      if (TransparentCache.of(on.factory()).health().counts().hits() > 0) {
        throw new IllegalStateException("Some selects were answered from others");
      }
    }
    server.drop(template);
  }

  /**
   * A block of selects by a value, the key, a range and a list in turn, each of rows that no other
   * has. Returns the time of one.
   */
  private static double miss(Application application, int first) {
    Workload.Queries queries = unobserved(application);
    long start = System.nanoTime();
    for (int i = first; i < first + BLOCK; i++) {
      int key = 2 * i;
      int kind = i % 4;
      String condition =
          List.of("code = ?1", "id = ?1", "id between ?1 and ?2", "id in (?1, ?2)").get(kind);
      Object[] values =
          kind < 2 ? new Object[] {kind == 0 ? -key : key} : new Object[] {key, key + 1};
      application
          .factory()
          .inSession(
              session ->
                  queries.list(
                      session,
                      Object[].class,
                      "select id, title, price from Product where " + condition,
                      0,
                      values));
    }
    return (double) (System.nanoTime() - start) / 1e3 / BLOCK;
  }

  /** The share of throughput, by the median of the blocks' ratios. */
  private static double loss(List<Double> baseline, List<Double> other) {
    return 100
        * (1
            - Load.median(
                IntStream.range(0, baseline.size())
                    .mapToObj(i -> baseline.get(i) / other.get(i))
                    .toList()));
  }

  private static Workload.Queries unobserved(Application application) {
    return application.queries((hql, maxRows, parameters, rows, hit) -> {});
  }

  private Application start(String template, Workload workload, boolean reuses)
      throws SQLException {
    return new Application(
        server,
        template,
        workload,
        Contender.AUTO,
        false,
        Map.of(
            TransparentCacheSettings.REUSE_ROWS,
            reuses,
            TransparentCacheSettings.CACHE_ALL_QUERIES,
            true));
  }
}
