package dev.transparentcache.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/**
 * Counts the garage's statements in PostgreSQL's own log, with the cache and without. It runs only
 * when named; see docs/benchmarks.md.
 */
class StatementBenchmark {
  private static final int WARM_UP_REQUESTS = 4000;
  private static final Pattern STATEMENT =
      Pattern.compile("^(\\w+)\\|([^|]*)\\|LOG:  (?:statement|execute [^:]*): (.*)");

  @Test
  void count() throws Exception {
    Path log = Files.createTempDirectory("statements").resolve("postgres.log");
    try (EmbeddedPostgres server =
            Databases.builder()
                .setServerConfig("log_statement", "all")
                .setServerConfig("log_line_prefix", "'%d|%a|'")
                .setServerConfig("logging_collector", "on")
                .setServerConfig("log_rotation_size", "0")
                .setServerConfig("log_directory", log.getParent().toString())
                .setServerConfig("log_filename", log.getFileName().toString())
                .start();
        Twins twins = new Twins(() -> Databases.create(server))) {
      System.out.println(
          "| Traffic | Requests | No cache | With the cache | Fewer |\n|---|---:|---:|---:|---:|");
      measure(
          "The first requests, as fast as they go", twins, log, WARM_UP_REQUESTS, Duration.ZERO);
      measure("40 requests a second", twins, log, 2400, Duration.ofSeconds(60));
      measure("2 requests a second", twins, log, 120, Duration.ofSeconds(60));
      Thread.sleep(15_000);
      measure("Idle for three minutes", twins, log, 0, Duration.ofMinutes(3));
    }
  }

  private static void measure(String traffic, Twins twins, Path log, int requests, Duration length)
      throws Exception {
    long from = Files.size(log);
    long start = System.nanoTime();
    for (int i = 1; i <= requests; i++) {
      twins.visit();
      TimeUnit.NANOSECONDS.sleep(start + length.toNanos() * i / requests - System.nanoTime());
    }
    TimeUnit.NANOSECONDS.sleep(start + length.toNanos() - System.nanoTime());
    long plain = statements(log, from, twins.plainUrl);
    long cached = statements(log, from, twins.cachedUrl);
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %,d | %,d | %s |%n",
        traffic,
        requests,
        plain,
        cached,
        requests == 0 ? "" : Math.round(1000.0 * (plain - cached) / plain) / 10.0 + "%");
  }

  private static long statements(Path log, long from, String url) throws IOException {
    try (BufferedReader lines = Files.newBufferedReader(log, StandardCharsets.ISO_8859_1)) {
      assertThat(lines.skip(from)).isEqualTo(from);
      return lines
          .lines()
          .map(STATEMENT::matcher)
          .filter(
              line ->
                  line.find()
                      && url.endsWith("/" + line.group(1))
                      && !line.group(2).equals(Twins.OUTSIDER))
          .count();
    }
  }
}
