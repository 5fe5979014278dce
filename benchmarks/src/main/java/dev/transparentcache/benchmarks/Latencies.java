package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import org.HdrHistogram.Histogram;

/** What one durable write costs a single client. */
final class Latencies {
  private static final int HOT_KEYS = 100;

  private Latencies() {}

  static void writes(Server server, Report report, Workload singleRows, Workload tpcc, int writes)
      throws SQLException {
    report.table(
        "Durable writes, one client",
        "Write|No cache p50 / p95 / p99 (µs)|auto p50 / p95 / p99 (µs)|p95 against no cache");
    compare(
        server,
        report,
        "one row, through Hibernate",
        singleRows,
        writes,
        (application, write) ->
            application.run(
                write, application.queries((hql, maxRows, parameters, rows, hit) -> {})));
    compare(
        server,
        report,
        "one row, by an outside writer",
        singleRows,
        writes,
        (application, write) -> writeOutside(application));
    compare(
        server,
        report,
        "TPC-C new-order",
        tpcc,
        writes / 4,
        (application, write) ->
            application.run(
                write, application.queries((hql, maxRows, parameters, rows, hit) -> {})));
  }

  /** Runs the workload's whole mix, so that the cache is in use, and times only the writes. */
  private static void compare(
      Server server,
      Report report,
      String label,
      Workload workload,
      int writes,
      BiConsumer<Application, Workload.Operation> writer)
      throws SQLException {
    Report.progress("durable writes: " + label);
    String template = server.load(workload);
    try (Application plain = new Application(server, template, workload, Contender.NONE, true);
        Application ours = new Application(server, template, workload, Contender.AUTO, true)) {
      List<Application> both = List.of(plain, ours);
      List<Histogram> nanos = List.of(Load.histogram(), Load.histogram());
      RandomGenerator random = new SplittableRandom(1);
      for (int done = -writes / 2; done < writes; done++) {
        List<Workload.Operation> upToWrite = new ArrayList<>();
        do {
          upToWrite.add(workload.next(random));
        } while (!upToWrite.get(upToWrite.size() - 1).writes());
        for (int i = 0; i < both.size(); i++) {
          Application application = both.get(i);
          Workload.Queries queries =
              application.queries((hql, maxRows, parameters, rows, hit) -> {});
          upToWrite
              .subList(0, upToWrite.size() - 1)
              .forEach(read -> application.run(read, queries));
          long start = System.nanoTime();
          writer.accept(application, upToWrite.get(upToWrite.size() - 1));
          if (done >= 0) {
            nanos.get(i).recordValue(System.nanoTime() - start);
          }
        }
      }
      report.row(
          "%s|%s|%s|%+.0f%%",
          label,
          Comparison.percentiles(nanos.get(0)),
          Comparison.percentiles(nanos.get(1)),
          100.0 * nanos.get(1).getValueAtPercentile(95) / nanos.get(0).getValueAtPercentile(95)
              - 100);
    }
    server.drop(template);
  }

  private static void writeOutside(Application application) {
    try (Connection connection = application.pool().getConnection();
        PreparedStatement update =
            connection.prepareStatement(
                "update userrow set field3 = left(repeat(md5(field3), 4), 100) where id = ?")) {
      update.setInt(1, ThreadLocalRandom.current().nextInt(HOT_KEYS));
      update.executeUpdate();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
