package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import java.sql.SQLException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.HdrHistogram.Histogram;

/** All contenders on one workload, taking turns so that the machine's moods hit each alike. */
record Comparison(
    Workload workload, Map<Contender, Load> loads, Map<Contender, Trace.Verdict> verdicts) {

  private static final int MAX_FILL_PASSES = 6;
  private static final double SETTLED_HIT_RATE = 0.005;

  /** How long and how hard to run. */
  record Effort(int clients, Duration maxWarmUp, int rounds, Duration round) {}

  /** The contenders begin with {@link Contender#NONE}, which is the oracle. */
  static Comparison run(Server server, Workload workload, List<Contender> contenders, Effort effort)
      throws SQLException {
    String template = server.load(workload);
    Map<Contender, Application> applications = new EnumMap<>(Contender.class);
    Comparison comparison =
        new Comparison(workload, new EnumMap<>(Contender.class), new EnumMap<>(Contender.class));
    try {
      Trace uncached = null;
      for (Contender contender : contenders) {
        Report.progress(workload.name() + ": trace of " + contender.label());
        Application application = new Application(server, template, workload, contender, false);
        applications.put(contender, application);
        Trace trace = new Trace(application, workload);
        uncached = uncached == null ? trace : uncached;
        comparison.verdicts.put(contender, trace.against(uncached));
        comparison.loads.put(
            contender,
            new Load(
                application,
                workload,
                contender == Contender.FREE ? comparison.load(Contender.AUTO) : null));
      }
      Report.progress(workload.name() + ": filling the caches");
      applications.values().forEach(application -> fill(application, workload, effort));
      Report.progress(workload.name() + ": warm-up");
      Load.untilCompiled(
          effort.maxWarmUp(),
          () -> applications.values().forEach(application -> warm(application, workload, effort)));

      for (int round = 1; round <= effort.rounds(); round++) {
        Report.progress(workload.name() + ": round " + round + " of " + effort.rounds());
        for (Load load : comparison.loads.values()) {
          load.round(effort.clients(), effort.round());
        }
      }
    } finally {
      for (Application application : applications.values()) {
        application.close();
      }
      server.drop(template);
    }
    return comparison;
  }

  /** Passes that double in length, until one has hardly more hits than the one before. */
  private static void fill(Application application, Workload workload, Effort effort) {
    double before = 0;
    for (int pass = 0; pass < MAX_FILL_PASSES; pass++) {
      Load load = new Load(application, workload);
      load.round(effort.clients(), effort.round().multipliedBy(1L << pass));
      if (load.hitRate() - before < SETTLED_HIT_RATE) {
        return;
      }
      before = load.hitRate();
    }
  }

  /** All clients reach the concurrent paths, and then one leaves the compiler a core. */
  private static void warm(Application application, Workload workload, Effort effort) {
    new Load(application, workload).round(effort.clients(), effort.round().dividedBy(10));
    new Load(application, workload).round(1, effort.round().dividedBy(2));
  }

  Load load(Contender contender) {
    return Objects.requireNonNull(loads.get(contender));
  }

  Trace.Verdict verdict(Contender contender) {
    return Objects.requireNonNull(verdicts.get(contender));
  }

  double ratio(Contender contender, Contender baseline) {
    return load(contender).against(load(baseline));
  }

  /** Needs the stock cache among the contenders. */
  void writeTo(Report report) {
    report.table(
        workload.name(),
        "Cache|Ops/s|Spread|x no cache|x stock|Hits|Read p50 / p95 / p99 (µs)|Write p50 / p95 / p99"
            + " (µs)|Stale reads|Needless misses");
    loads.forEach(
        (contender, load) -> {
          Trace.Verdict verdict = verdict(contender);
          report.row(
              "%s|%,.0f|±%.0f%%|%.2f|%.2f|%.1f%%|%s|%s|%s",
              contender.label(),
              load.throughput(),
              100 * load.spread(),
              ratio(contender, Contender.NONE),
              ratio(contender, Contender.STOCK),
              100 * load.hitRate(),
              percentiles(load.reads()),
              percentiles(load.writes()),
              contender == Contender.FREE
                  ? "|"
                  : String.format(
                      Locale.ROOT,
                      "%.1f%%|%.1f%%",
                      100.0 * verdict.stale() / verdict.queries(),
                      100.0 * verdict.needless() / verdict.idealHits()));
        });
  }

  static String percentiles(Histogram nanos) {
    return DoubleStream.of(50, 95, 99)
        .mapToObj(
            percentile ->
                String.format(Locale.ROOT, "%,.0f", nanos.getValueAtPercentile(percentile) / 1e3))
        .collect(Collectors.joining(" / "));
  }
}
