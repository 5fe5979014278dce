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

  /** How long and how hard to run. */
  record Effort(int clients, Duration maxWarmUp, int rounds, Duration round, boolean durable) {}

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
        Application application =
            new Application(server, template, workload, contender, effort.durable());
        applications.put(contender, application);
        Trace trace = new Trace(application, workload);
        uncached = uncached == null ? trace : uncached;
        comparison.verdicts.put(contender, trace.against(uncached));
        comparison.loads.put(contender, new Load(application, workload));
      }
      Report.progress(workload.name() + ": warm-up");
      // Two clients reach the concurrent paths, and still leave the compiler some of the machine.
      Load.untilCompiled(
          effort.maxWarmUp(),
          () ->
              applications
                  .values()
                  .forEach(
                      application ->
                          new Load(application, workload).round(2, effort.round().dividedBy(3))));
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

  Load load(Contender contender) {
    return Objects.requireNonNull(loads.get(contender));
  }

  Trace.Verdict verdict(Contender contender) {
    return Objects.requireNonNull(verdicts.get(contender));
  }

  double ratio(Contender contender, Contender baseline) {
    return load(contender).throughput() / load(baseline).throughput();
  }

  void writeTo(Report report) {
    report.table(
        workload.name(),
        "Cache|Ops/s|Spread|x no cache|Hits|Read p50 / p95 / p99 (µs)|Write p50 / p95 / p99"
            + " (µs)|Stale reads|Needless misses");
    loads.forEach(
        (contender, load) -> {
          Trace.Verdict verdict = verdict(contender);
          report.row(
              "%s|%,.0f|±%.0f%%|%.2f|%.1f%%|%s|%s|%.1f%%|%.1f%%",
              contender.label(),
              load.throughput(),
              100 * load.spread(),
              ratio(contender, Contender.NONE),
              100 * load.hitRate(),
              percentiles(load.reads()),
              percentiles(load.writes()),
              100.0 * verdict.stale() / verdict.queries(),
              100.0 * verdict.needless() / verdict.idealHits());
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
