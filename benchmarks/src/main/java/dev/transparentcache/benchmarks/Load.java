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
import java.util.concurrent.atomic.LongAdder;
import java.util.random.RandomGenerator;
import org.HdrHistogram.Histogram;

/** Drives one application with closed-loop clients, in timed rounds, and adds up what they saw. */
final class Load {
  private static final double QUIET_COMPILER = 0.15;
  private static final AtomicLong SEEDS = new AtomicLong(100);

  private final Application application;
  private final Workload workload;
  private final Histogram reads = histogram();
  private final Histogram writes = histogram();
  private final List<Double> throughputs = new ArrayList<>();
  private final LongAdder queries = new LongAdder();
  private final LongAdder hits = new LongAdder();

  Load(Application application, Workload workload) {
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
    }
    throughputs.add(
        (reads.getTotalCount() + writes.getTotalCount() - before)
            * 1e9
            / (System.nanoTime() - start));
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

  /** Half the distance between the slowest and the fastest round, as a share of the median. */
  double spread() {
    return (Collections.max(throughputs) - Collections.min(throughputs)) / 2 / throughput();
  }

  double hitRate() {
    return hits.doubleValue() / queries.doubleValue();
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
            (hql, maxRows, parameters, rows, hit) -> {
              queries.increment();
              hits.add(hit ? 1 : 0);
            });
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
