package dev.transparentcache.consumer;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * Times the garage's requests, with the cache and without. It runs only when named; see
 * docs/benchmarks.md.
 */
class TimeBenchmark {
  private static final int WARM_UP_REQUESTS = 6000;
  private static final int REQUESTS = 2000;

  @Test
  void time() throws Exception {
    try (EmbeddedPostgres server = Databases.builder().start();
        Relay relay = new Relay(server.getPort());
        Twins twins =
            new Twins(
                () ->
                    Databases.create(server).replace(":" + server.getPort(), ":" + relay.port()))) {
      for (int i = 0; i < WARM_UP_REQUESTS; i++) {
        twins.visit();
      }
      System.out.println(
          "| Database | A request, no cache / ours (ms) | x faster | Database CPU a request, no"
              + " cache / ours (us) |\n"
              + "|---|---:|---:|---:|");
      measure("loopback", twins);
      relay.delayBy(Duration.ofNanos(500_000));
      measure("0.5 ms away", twins);
    }
  }

  private static void measure(String distance, Twins twins) throws InterruptedException {
    Map<Running, Long> nanos = new HashMap<>();
    long plainCpu = -cpuNanos(twins.plainUrl);
    long cachedCpu = -cpuNanos(twins.cachedUrl);
    for (int i = 0; i < REQUESTS; i++) {
      twins.visit((side, taken) -> nanos.merge(side, taken, Long::sum));
    }
    double plain = nanos.get(twins.plain) / 1e6 / REQUESTS;
    double cached = nanos.get(twins.cached) / 1e6 / REQUESTS;
    System.out.printf(
        Locale.ROOT,
        "| %s | %.2f / %.2f | %.2f | %,d / %,d |%n",
        distance,
        plain,
        cached,
        plain / cached,
        (plainCpu + cpuNanos(twins.plainUrl)) / 1000 / REQUESTS,
        (cachedCpu + cpuNanos(twins.cachedUrl)) / 1000 / REQUESTS);
  }

  /** Of the backends of the application's pool. */
  private static long cpuNanos(String url) {
    return new JdbcTemplate(Databases.at(url))
            .queryForList(
                "select pid from pg_stat_activity where datname = current_database() and pid <>"
                    + " pg_backend_pid()",
                Long.class)
            .stream()
            .flatMap(
                pid ->
                    ProcessHandle.of(pid)
                        .flatMap(backend -> backend.info().totalCpuDuration())
                        .stream())
            .mapToLong(Duration::toNanos)
            .sum();
  }
}
