package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import java.sql.SQLException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.HdrHistogram.Histogram;

/** All contenders on one workload, taking turns so that the machine's moods hit each alike. */
record Comparison(
    Workload workload,
    Duration distance,
    Map<Contender, Load> loads,
    Map<Contender, Trace.Verdict> verdicts) {

  private static final double SETTLED_HIT_RATE = 0.005;
  private static final Duration RELEASE_TIME = Duration.ofSeconds(27);

  /** How long and how hard to run. */
  record Effort(
      int clients,
      int maxFillPasses,
      Duration trial,
      Duration maxWarmUp,
      int rounds,
      Duration round) {
    boolean outlastsAWithdrawal() {
      return round.multipliedBy(rounds).toSeconds() >= 10;
    }
  }

  /**
   * One for each distance to the database, on the same filled caches. The contenders begin with
   * {@link Contender#NONE}, which is the oracle.
   */
  static List<Comparison> run(
      Server server,
      Workload workload,
      List<Contender> contenders,
      Effort effort,
      List<Duration> distances)
      throws SQLException {
    String template = server.load(workload);
    Map<Contender, Application> applications = new EnumMap<>(Contender.class);
    Map<Contender, Trace.Verdict> verdicts = new EnumMap<>(Contender.class);
    try {
      Trace uncached = null;
      for (Contender contender : contenders) {
        Report.progress(workload.name() + ": trace of " + contender.label());
        Application application = new Application(server, template, workload, contender, false);
        applications.put(contender, application);
        Trace trace = new Trace(application, workload);
        uncached = uncached == null ? trace : uncached;
        verdicts.put(contender, trace.against(uncached));
      }
      Report.progress(workload.name() + ": filling the caches");
      applications.values().forEach(application -> fill(application, workload, effort));
      Report.progress(workload.name() + ": warm-up");
      Load.untilCompiled(
          effort.maxWarmUp(),
          () -> applications.values().forEach(application -> warm(application, workload, effort)));
      applications.forEach(
          (contender, application) -> {
            if (contender.isOurs()) {
              settle(application, workload, effort);
            }
          });
      return distances.stream()
          .map(
              distance ->
                  new Comparison(workload, distance, new EnumMap<>(Contender.class), verdicts)
                      .measure(server, applications, effort))
          .toList();
    } finally {
      RoundTrips.delayBy(Duration.ZERO);
      for (Application application : applications.values()) {
        application.close();
      }
      server.drop(template);
    }
  }

  String title() {
    return workload.name()
        + (distance.isZero()
            ? ""
            : String.format(Locale.ROOT, ", %.1f ms away", (double) distance.toNanos() / 1e6));
  }

  private Comparison measure(
      Server server, Map<Contender, Application> applications, Effort effort) {
    RoundTrips.delayBy(distance);
    applications.forEach(
        (contender, application) -> {
          // The delay is imitated in the driver, where Pgpool-II's hits would pay it too.
          if (distance.isZero() || contender != Contender.PGPOOL) {
            loads.put(
                contender,
                new Load(
                    application,
                    workload,
                    contender == Contender.FREE ? load(Contender.AUTO) : null));
          }
        });
    for (int round = 1; round <= effort.rounds(); round++) {
      Report.progress(title() + ": round " + round + " of " + effort.rounds());
      for (Load load : loads.values()) {
        Duration before = server.cpuTime();
        load.round(effort.clients(), effort.round());
        load.noteDatabaseTime(server.cpuTime().minus(before));
      }
    }
    return this;
  }

  /** Passes that double in length, until one has hardly more hits than the one before. */
  private static void fill(Application application, Workload workload, Effort effort) {
    double before = 0;
    for (int pass = 0; pass < effort.maxFillPasses(); pass++) {
      Load load = new Load(application, workload);
      load.round(effort.clients(), effort.round().multipliedBy(1L << pass));
      if (load.hitRate() - before < SETTLED_HIT_RATE) {
        return;
      }
      before = load.hitRate();
    }
  }

  /** A cache that is going to withdraw does so now, and its triggers stop before the rounds. */
  private static void settle(Application application, Workload workload, Effort effort) {
    // The first withdrawal is shorter than the long form's rounds, and the second is not.
    while (effort.outlastsAWithdrawal() && application.isWithdrawn()) {
      LockSupport.parkNanos(effort.round().toNanos());
    }
    boolean withdrawn = application.isWithdrawn();
    new Load(application, workload).round(effort.clients(), effort.trial());
    if (!withdrawn && application.isWithdrawn()) {
      LockSupport.parkNanos(RELEASE_TIME.toNanos());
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
        title(),
        "Cache|Ops/s|Spread|x no cache|x stock|Hits|Rounds withdrawn|Database CPU (µs an op)|Read"
            + " p50 / p95 / p99 (µs)|Write p50 / p95 / p99 (µs)|Stale reads|Needless misses");
    loads.forEach(
        (contender, load) -> {
          Trace.Verdict verdict = verdict(contender);
          report.row(
              "%s|%,.0f|±%.0f%%|%.2f|%.2f|%.1f%%|%d|%,.0f|%s|%s|%s",
              contender.label(),
              load.throughput(),
              100 * load.spread(),
              ratio(contender, Contender.NONE),
              ratio(contender, Contender.STOCK),
              100 * load.hitRate(),
              load.withdrawnRounds(),
              load.databaseMicros(),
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
