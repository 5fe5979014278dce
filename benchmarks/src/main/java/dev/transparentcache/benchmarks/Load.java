package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Drives one application with closed-loop clients, in timed rounds, and adds up what they saw. */
final class Load {
  private static final double QUIET_COMPILER = 0.15;
  private static final AtomicLong SEEDS = new AtomicLong(100);

  private final Application application;
  private final Workload workload;
  private final Histogram reads = histogram();
  private final Histogram writes = histogram();
  private final List<Double> throughputs = new ArrayList<>();
  private final HitRates hitRates = new HitRates();
  private final @Nullable Load model;
  private Duration databaseTime = Duration.ZERO;
  private int withdrawnRounds;

  Load(Application application, Workload workload) {
    this(application, workload, null);
  }

  /** With a model, no query hits more often than it has there. */
  Load(Application application, Workload workload, @Nullable Load model) {
    this.model = model;
    this.application = application;
    this.workload = workload;
  }

  /**
   * Runs a pass again and again until the JIT compiler is mostly idle during one, or time is up.
   */
  static void untilCompiled(Duration atMost, Runnable pass) {
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    long end = System.nanoTime() + atMost.toNanos();
    for (int quiet = 0; quiet < 2 && System.nanoTime() - end < 0; ) {
      long compiling = compiler.getTotalCompilationTime();
      long start = System.nanoTime();
      pass.run();
      quiet =
          (compiler.getTotalCompilationTime() - compiling) * 1e6
                  < QUIET_COMPILER * (System.nanoTime() - start)
              ? quiet + 1
              : 0;
    }
  }

  /** In nanoseconds. */
  static Histogram histogram() {
    return new Histogram(3);
  }

  void round(int clients, Duration length) {
    long before = reads.getTotalCount() + writes.getTotalCount();
    ExecutorService threads = Executors.newFixedThreadPool(clients);
    application.clock().resume();
    long start = System.nanoTime();
    try {
      for (Future<Boolean> client :
          threads.invokeAll(
              Collections.<Callable<Boolean>>nCopies(
                  clients, () -> runClient(start + length.toNanos())))) {
        client.get();
      }
    } catch (InterruptedException | ExecutionException e) {
      throw new IllegalStateException(e);
    } finally {
      threads.shutdown();
      application.clock().stop();
    }
    withdrawnRounds += application.isWithdrawn() ? 1 : 0;
    throughputs.add(
        (reads.getTotalCount() + writes.getTotalCount() - before)
            * 1e9
            / (System.nanoTime() - start));
  }

  void noteDatabaseTime(Duration time) {
    databaseTime = databaseTime.plus(time);
  }

  /** PostgreSQL's processor time for each operation. */
  double databaseMicros() {
    return (double) databaseTime.toNanos()
        / 1000
        / (double) (reads.getTotalCount() + writes.getTotalCount());
  }

  int withdrawnRounds() {
    return withdrawnRounds;
  }

  Histogram reads() {
    return reads;
  }

  Histogram writes() {
    return writes;
  }

  /** The median round's operations a second. */
  double throughput() {
    return median(throughputs);
  }

  /** The median of the ratios round by round, which cancels the machine's slower moods. */
  double against(Load baseline) {
    return median(
        IntStream.range(0, throughputs.size())
            .mapToObj(round -> throughputs.get(round) / baseline.throughputs.get(round))
            .toList());
  }

  /** Half the distance between the slowest and the fastest round, as a share of the median. */
  double spread() {
    return (Collections.max(throughputs) - Collections.min(throughputs)) / 2 / throughput();
  }

  double hitRate() {
    return hitRates.overall();
  }

  static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  private boolean runClient(long end) {
    RandomGenerator random = new SplittableRandom(SEEDS.incrementAndGet());
    Histogram ownReads = histogram();
    Histogram ownWrites = histogram();
    Workload.Queries counted =
        application.queries(
            (hql, maxRows, parameters, rows, hit) -> hitRates.count(hql, hit),
            hql -> model != null && hitRates.of(hql) > model.hitRates.of(hql));
    while (System.nanoTime() - end < 0) {
      Workload.Operation operation = workload.next(random);
      long start = System.nanoTime();
      application.run(operation, counted);
      (operation.writes() ? ownWrites : ownReads).recordValue(System.nanoTime() - start);
    }
    synchronized (this) {
      reads.add(ownReads);
      writes.add(ownWrites);
    }
    return true;
  }
}
