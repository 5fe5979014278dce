package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import dev.transparentcache.benchmarks.workloads.Ycsb;
import dev.transparentcache.hibernate.TransparentCache;
import java.io.IOException;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.postgresql.PGConnection;

/** The processor time of a writer's backend on a watched table, against a twin without triggers. */
final class TriggerCosts {
  private static final String NARROW = "(id int primary key, shelf int, n int, name text)";
  private static final String NARROW_QUERY = "select id, n, name from %s where shelf = 1";
  private static final String ROWS =
      "insert into %%s select n, n %%%% 100, n, 'name ' || n from generate_series(1, %d) n";
  private static final int SMALL = 2000;

  private TriggerCosts() {}

  private interface Write {
    void run(Connection connection, String table) throws SQLException, IOException;
  }

  /** Each text has %s for the table. The table is emptied and filled again before each round. */
  private record Case(String label, String table, String rows, String query, Write write) {}

  /** With the work shrunk by the divisor. */
  static void run(Server server, Report report, int rounds, int divisor)
      throws SQLException, IOException {
    report.table(
        "The triggers, in the writer's processor time", "Write|No trigger (ms)|Watched (ms)|Ratio");
    Workload workload = new Ycsb("reads", 0, 0, 1, true);
    String template = server.load(workload);
    try (Application application =
            new Application(server, template, workload, Contender.AUTO, true);
        Connection writer = DriverManager.getConnection(application.url())) {
      for (Case each : cases(divisor)) {
        Report.progress(each.label());
        execute(
            writer,
            "drop table if exists plain, watched;"
                + each.table().replace("%s", "plain")
                + ";"
                + each.table().replace("%s", "watched"));
        application
            .factory()
            .inSession(
                session ->
                    session
                        .createNativeQuery(each.query().formatted("watched"), Object.class)
                        .setCacheable(true)
                        .list());
        if (number(writer, "select count(*) from pg_trigger where tgrelid = 'watched'::regclass")
            == 0) {
          throw new IllegalStateException(
              "The table is not watched: " + TransparentCache.of(application.factory()).report());
        }
        List<double[]> times = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
          times.add(new double[] {millis(writer, each, "plain"), millis(writer, each, "watched")});
        }
        times.sort(Comparator.comparingDouble(pair -> pair[1] / pair[0]));
        double[] median = times.get(rounds / 2);
        report.row(
            "%s|%,.0f|%,.0f|%.2f", each.label(), median[0], median[1], median[1] / median[0]);
        execute(writer, "drop table plain, watched");
        TransparentCache.of(application.factory()).awaitCommits(Duration.ofSeconds(10));
      }
    }
    server.drop(template);
  }

  private static List<Case> cases(int divisor) {
    int million = 1_000_000 / divisor;
    String narrow = "create table %s " + NARROW;
    String csv =
        IntStream.rangeClosed(1, million)
            .mapToObj(n -> n + "\t" + n % 100 + "\t" + n + "\tname " + n + "\n")
            .collect(Collectors.joining());
    Write copy =
        (connection, table) ->
            connection
                .unwrap(PGConnection.class)
                .getCopyAPI()
                .copyIn("copy " + table + " from stdin", new StringReader(csv));
    Write oneRow = repeated("update %s set n = n + 1 where id = ?", 5000 / divisor + 1);
    String wide =
        IntStream.range(4, 100)
            .mapToObj(n -> ", c" + n + (n % 2 == 0 ? " int default 1" : " text default 'x'"))
            .collect(Collectors.joining());
    return List.of(
        new Case("COPY of a million rows", narrow, "select from %s", NARROW_QUERY, copy),
        new Case(
            "DELETE of a million rows",
            narrow,
            ROWS.formatted(million),
            NARROW_QUERY,
            (connection, table) -> execute(connection, "delete from " + table)),
        new Case(
            "200 rows in a statement, 500 times",
            narrow,
            ROWS.formatted(SMALL),
            NARROW_QUERY,
            repeated("update %s set n = n + 1 where id between ? and ? + 199", 500 / divisor + 1)),
        new Case(
            "One row of 4 columns, 5,000 times",
            narrow,
            ROWS.formatted(SMALL),
            NARROW_QUERY,
            oneRow),
        new Case(
            "One row of 100 columns, 5,000 times",
            narrow.replace(")", wide + ")"),
            ROWS.formatted(SMALL),
            NARROW_QUERY,
            oneRow),
        new Case(
            "One row beside an unread megabyte, 5,000 times",
            narrow.replace(")", ", body jsonb)"),
            ROWS.formatted(1)
                + "; update %1$s set body = (select to_jsonb(string_agg(md5(n::text), '')) from"
                + " generate_series(1, 32000) n)",
            NARROW_QUERY,
            repeated("update %s set n = n + 1 where id = least(?, 1)", 5000 / divisor + 1)),
        new Case(
            "COPY of a million rows into a partitioned table",
            narrow
                + " partition by hash (id); create table %s_all partition of %s for values with"
                + " (modulus 1, remainder 0)",
            "select from %s",
            NARROW_QUERY,
            copy));
  }

  /** Each execution is a durable transaction, with one key for all its parameters. */
  private static Write repeated(String sql, int times) {
    return (connection, table) -> {
      try (PreparedStatement statement = connection.prepareStatement(sql.formatted(table))) {
        for (int i = 0; i < times; i++) {
          for (int parameter = 1;
              parameter <= sql.chars().filter(c -> c == '?').count();
              parameter++) {
            statement.setInt(parameter, 1 + i * 37 % (SMALL - 200));
          }
          statement.execute();
        }
      }
    };
  }

  private static double millis(Connection writer, Case each, String table)
      throws SQLException, IOException {
    execute(writer, "truncate " + table + ";" + each.rows().formatted(table));
    execute(writer, "vacuum analyze " + table);
    ProcessHandle backend =
        ProcessHandle.of(number(writer, "select pg_backend_pid()")).orElseThrow();
    Duration before = backend.info().totalCpuDuration().orElseThrow();
    each.write().run(writer, table);
    return (double) backend.info().totalCpuDuration().orElseThrow().minus(before).toMillis();
  }

  private static long number(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      rows.next();
      return rows.getLong(1);
    }
  }

  private static void execute(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }
}
