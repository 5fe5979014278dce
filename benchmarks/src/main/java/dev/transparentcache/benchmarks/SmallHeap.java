package dev.transparentcache.benchmarks;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.hibernate.TransparentRegionFactory;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;

/** What entries keep alive against {@code max_memory}, in a JVM of its own with a small heap. */
public final class SmallHeap {
  private static final long MAX_MEMORY = 32 << 20;
  private static final String SCHEMA =
      """
      create table if not exists t as select n as id, ('name ' || n) collate "en-x-icu" as name, repeat(md5(n::text), 320) as body,
        case when n <= 1000 then to_jsonb(repeat('ab', 35000)) end as doc from generate_series(1, 20000) n;
      create unique index if not exists t_pk on t (id); create index if not exists t_name on t (name);
      alter table t add primary key using index t_pk\
      """;

  private SmallHeap() {}

  /** So many different selects, each run twice so that admission control keeps filling. */
  private record Case(String label, int selects, String sql, IntFunction<List<?>> values) {}

  /** With the number of selects shrunk by the divisor. */
  static void run(Server server, Report report, int divisor)
      throws IOException, InterruptedException, SQLException {
    report.table(
        "Memory in a heap of 256 MB, with max_memory at its default of 32 MB",
        "Selects|Entries kept|Freed by evicting them (MB)|x max_memory|Whole heap (MB)");
    String database = server.copy("template1");
    server.execute(database, SCHEMA);
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+UseSerialGC",
                "-XX:MarkSweepAlwaysCompactCount=1",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeap.class.getName(),
                server.url(database),
                String.valueOf(divisor))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (BufferedReader rows = process.inputReader(StandardCharsets.UTF_8)) {
      rows.lines().forEach(row -> report.row("%s", row));
    }
    if (process.waitFor() != 0) {
      throw new IllegalStateException("The small JVM failed");
    }
    server.drop(database);
  }

  /** The arguments are the JDBC URL and the divisor. It prints a row for each case. */
  public static void main(String[] arguments) {
    Logger.getLogger("").setLevel(Level.WARNING);
    for (Case each : cases()) {
      long empty;
      long full;
      long entries;
      try (SessionFactory factory =
          new Configuration()
              .setProperty("hibernate.connection.url", arguments[0])
              .setProperty(
                  "hibernate.cache.region.factory_class", TransparentRegionFactory.class.getName())
              // Hibernate's own plans of long lists would fill this heap by themselves.
              .setProperty("hibernate.query.plan_cache_max_size", "16")
              .setProperty(TransparentCacheSettings.MAX_ENTRIES, "500000")
              .setProperty(TransparentCacheSettings.MAX_MEMORY, String.valueOf(MAX_MEMORY))
              .buildSessionFactory()) {

        IntStream.range(0, each.selects() / Integer.parseInt(arguments[1]) * 2)
            .forEach(n -> read(factory, each, n / 2));
        entries = TransparentCache.of(factory).health().counts().entries();
        full = Footprint.usedHeap();
        // The drain of a batch update must fit beside them.
        factory.inTransaction(
            session ->
                session
                    .createNativeMutationQuery("update t set doc = doc where id <= 1000")
                    .executeUpdate());
        if (!TransparentCache.of(factory).awaitCommits(Duration.ofSeconds(30))) {
          throw new IllegalStateException("The cache did not catch up");
        }
        factory.getCache().evictAllRegions();
        empty = Footprint.usedHeap();
      }
      System.out.printf(
          Locale.ROOT,
          "%s|%,d|%.1f|%.2f|%d%n",
          each.label(),
          entries,
          (full - empty) / 1048576.0,
          (double) (full - empty) / MAX_MEMORY,
          full >> 20);
    }
  }

  private static List<Case> cases() {
    String list = "select id from t where id in (:values)";
    return List.of(
        new Case(
            "500,000 of one row or none",
            500_000,
            "select id, name from t where id in (:values)",
            n -> List.of(n)),
        new Case("20,000 with a list of 50 ids", 20_000, list, n -> ids(n, 50)),
        new Case("2,000 with a list of 500 ids", 2000, list, n -> ids(n, 500)),
        new Case("1,000 with a list of each length to 1,000", 1000, list, n -> ids(n, n + 1)),
        new Case(
            "6,000 of a 10 kB text",
            6000,
            "select body from t where id in (:values)",
            n -> List.of(n)),
        new Case(
            "1,000 of 100 kB of Cyrillic text",
            1000,
            "select repeat(translate(body, 'a', chr(1078)), 10) from t where id in (:values)",
            n -> List.of(n)),
        new Case(
            "1,000 of a 70 kB document, which is watched",
            1000,
            "select doc::text from t where doc is not null and id in (:values)",
            n -> List.of(n)),
        new Case(
            "3,000 bloom signatures of 500 keys",
            3000,
            "select count(*) from t where name >= (:values) and name < 'name 2'",
            n -> List.of("name 19" + (455 + n % 10) + " " + n)));
  }

  private static List<Integer> ids(int select, int count) {
    return IntStream.range(0, count).mapToObj(i -> select * 7 + i * 3).toList();
  }

  private static void read(SessionFactory factory, Case each, int select) {
    factory.inSession(
        session ->
            session
                .createNativeQuery(each.sql(), Object.class)
                .setParameterList("values", each.values().apply(select))
                .setCacheable(true)
                .list());
  }
}
