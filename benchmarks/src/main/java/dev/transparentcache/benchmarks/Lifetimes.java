package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Zipfian;
import dev.transparentcache.internal.lifetimes.Estimator;
import dev.transparentcache.internal.lifetimes.StaleFilter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * The Expiring Bloom Filter's false positives, and a simulation of browsers under each kind of
 * lifetime.
 */
final class Lifetimes {
  private static final int PAGES = 10_000;
  private static final int BROWSERS = 200;
  private static final int READS_A_SECOND = 200;
  private static final int WRITES_A_SECOND = 10;
  private static final double LONGEST = 300;

  private Lifetimes() {}

  /** The simulation lasts so many seconds, of which the second half counts. */
  static void run(Report report, int seconds) {
    report.table(
        "The filter's " + StaleFilter.BYTES + " bytes",
        "Stale addresses|False positives|Compressed (bytes)");
    for (int stale : List.of(100, 2000, 20_000)) {
      StaleFilter filter = new StaleFilter();
      IntStream.range(0, stale).forEach(page -> filter.add(address(page)));
      long wrong =
          IntStream.range(stale, stale + 1_000_000)
              .filter(page -> filter.mayContain(address(page)))
              .count();
      report.row("%,d|%.2f%%|%,d", stale, (double) wrong / 10_000, filter.toGzip().length);
    }
    report.table(
        "Lifetimes, simulated",
        "Writes go to|Lifetime|Reads with no request|Addresses in the filter");
    for (boolean same : List.of(true, false)) {
      for (double fixed : List.of(10.0, 60.0, LONGEST, 0.0)) {
        simulate(report, seconds, same, fixed);
      }
    }
  }

  /** With {@code fixed} 0, the lifetimes are estimated. */
  private static void simulate(
      Report report, int seconds, boolean writesPopularPages, double fixed) {
    RandomGenerator random = new SplittableRandom(1);
    Zipfian popular = new Zipfian(PAGES);
    Estimator estimator = new Estimator(LONGEST, PAGES);
    Map<Integer, Version> current = new HashMap<>();
    double[] staleUntil = new double[PAGES];
    float[][] keptUntil = new float[BROWSERS][PAGES];
    long reads = 0;
    long hits = 0;
    long listed = 0;
    for (int second = 0; second < seconds; second++) {
      boolean counts = second >= seconds / 2;
      for (int i = 0; i < READS_A_SECOND + WRITES_A_SECOND; i++) {
        double now = second + (double) i / (READS_A_SECOND + WRITES_A_SECOND);
        int page = popular.next(random);
        if (random.nextInt(READS_A_SECOND + WRITES_A_SECOND) < WRITES_A_SECOND) {
          int written = writesPopularPages ? page : (int) ((page * 7919L + 4999) % PAGES);
          Version ended = current.remove(written);
          if (ended != null) {
            staleUntil[written] = Math.max(staleUntil[written], ended.lastServed + ended.lifetime);
            estimator.observe(address(written), ended.lifetime, now - ended.madeAt);
          }
          continue;
        }
        float[] browser = keptUntil[random.nextInt(BROWSERS)];
        boolean hit = browser[page] > now && staleUntil[page] <= now;
        if (!hit) {
          Version version =
              current.computeIfAbsent(
                  page,
                  any ->
                      new Version(
                          now,
                          fixed > 0
                              ? fixed
                              : estimator.lifetime(
                                  address(page), () -> (double) WRITES_A_SECOND / PAGES)));
          version.lastServed = now;
          browser[page] = (float) (now + version.lifetime);
        }
        reads += counts ? 1 : 0;
        hits += counts && hit ? 1 : 0;
      }
      int ended = second + 1;
      listed += counts ? Arrays.stream(staleUntil).filter(until -> until > ended).count() : 0;
    }
    report.row(
        "%s|%s|%.1f%%|%,d",
        writesPopularPages ? "the pages that are read most" : "other pages",
        fixed > 0 ? (int) fixed + " s" : "estimated",
        100.0 * (double) hits / (double) reads,
        listed / (seconds - seconds / 2));
  }

  private static String address(int page) {
    return "/books/" + page;
  }

  private static final class Version {
    private final double madeAt;
    private final double lifetime;
    private double lastServed;

    Version(double madeAt, double lifetime) {
      this.madeAt = madeAt;
      this.lifetime = lifetime;
    }
  }
}
