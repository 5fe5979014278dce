package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Dashboard;
import dev.transparentcache.hibernate.TransparentCache;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.query.SelectionQuery;

/**
 * What the first read after a change to one row costs, with its drain, against the query itself.
 */
final class Renewals {
  private static final int UNCACHED_RUNS = 5;
  private static final int REVIEWS_PER_BOOK = 5;

  /** Each insert changes its query's result. */
  private static final List<Case> CASES =
      List.of(
          new Case("count", "select count(*) from Review where stars > 2", 0, "select count("),
          new Case("sum", "select sum(stars) from Review", 0, "select sum("),
          new Case(
              "page",
              "select id, stars from Review order by stars desc, id desc",
              20,
              ".stars desc"),
          new Case(
              "a join's top groups",
              "select b.id, b.title, sum(r.stars) from Review r join r.book b group by b.id,"
                  + " b.title order by sum(r.stars) desc, b.id",
              10,
              "group by"));

  /** The last part tells its SQL from the others. */
  private record Case(String name, String hql, int maxRows, String sqlPart) {}

  private Renewals() {}

  /**
   * On so many rows, and on ten times as many. Both take turns, so that neither has the warmer
   * compiler.
   */
  static void run(Server server, Report report, int rows, int changes) throws SQLException {
    report.table(
        "The first read after one row changes",
        "Query|Rows|Uncached (ms)|Kept current (ms)|Share|Followed by");
    try (Application small = start(server, rows);
        Application large = start(server, 10 * rows)) {
      for (Case one : CASES) {
        Map<Application, List<Double>> times =
            Map.of(small, new ArrayList<>(), large, new ArrayList<>());
        for (int i = 0; i < 2 * changes; i++) {
          int change = 2 * changes * CASES.indexOf(one) + i;
          times.forEach((application, own) -> own.add(afterChange(application, one, change)));
        }
        row(report, small, one, rows, times);
        row(report, large, one, 10 * rows, times);
      }
    }
  }

  private static Application start(Server server, int rows) throws SQLException {
    Dashboard workload = new Dashboard(rows / REVIEWS_PER_BOOK);
    String template = server.load(workload);
    try {
      return new Application(server, template, workload, Contender.AUTO, false);
    } finally {
      server.drop(template);
    }
  }

  /** The reviews go round a few books, and each puts its book ahead. */
  private static double afterChange(Application application, Case one, int change) {
    application
        .factory()
        .inTransaction(
            session ->
                session
                    .createNativeMutationQuery(
                        "insert into review (book_id, stars) values (?1, ?2)")
                    .setParameter(1, 1 + change % 100)
                    .setParameter(2, 1000 + change)
                    .executeUpdate());
    long start = System.nanoTime();
    read(application, one, true);
    return (double) (System.nanoTime() - start) / 1e6;
  }

  /** The first half of the changes is warm-up. */
  private static void row(
      Report report,
      Application application,
      Case one,
      int rows,
      Map<Application, List<Double>> times) {
    List<Double> uncached = new ArrayList<>();
    String kept = read(application, one, true);
    for (int i = 0; i < UNCACHED_RUNS; i++) {
      long start = System.nanoTime();
      if (!read(application, one, false).equals(kept)) {
        throw new IllegalStateException("The cached result of " + one.name() + " is wrong");
      }
      uncached.add((double) (System.nanoTime() - start) / 1e6);
    }
    List<Double> own = Objects.requireNonNull(times.get(application));
    double mean =
        own.subList(own.size() / 2, own.size()).stream()
            .mapToDouble(time -> time)
            .average()
            .orElseThrow();
    List<TransparentCache.Upkeep> all = TransparentCache.of(application.factory()).upkeep();
    TransparentCache.Upkeep upkeep =
        all.stream().filter(each -> each.sql().contains(one.sqlPart())).findFirst().orElseThrow();
    report.row(
        "%s|%,d|%.1f|%.2f|%.2f%%|%,d patches, %,d repairs, %,d evictions",
        one.name(),
        rows,
        Load.median(uncached),
        mean,
        100 * mean / Load.median(uncached),
        upkeep.patches(),
        upkeep.repairs(),
        upkeep.evictions());
  }

  private static String read(Application application, Case one, boolean cached) {
    return application
        .factory()
        .fromSession(
            session -> {
              SelectionQuery<Object[]> query =
                  session.createSelectionQuery(one.hql(), Object[].class).setCacheable(cached);
              return Arrays.deepToString(
                  (one.maxRows() == 0 ? query : query.setMaxResults(one.maxRows()))
                      .getResultList()
                      .toArray());
            });
  }
}
