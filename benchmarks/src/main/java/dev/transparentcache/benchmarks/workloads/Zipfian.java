package dev.transparentcache.benchmarks.workloads;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws from 0 to n - 1 with YCSB's skew of 0.99, the popular values scattered over the range. */
public final class Zipfian {
  private static final double SKEW = 0.99;
  private static final long SCATTER = 1_000_003;

  private final double[] cumulative;

  public Zipfian(int count) {
    cumulative = new double[count];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1.0, -SKEW));
    for (int rank = 1; rank < count; rank++) {
      cumulative[rank] += cumulative[rank - 1];
    }
  }

  public int next(RandomGenerator random) {
    int found =
        Arrays.binarySearch(cumulative, random.nextDouble(cumulative[cumulative.length - 1]));
    return (int) ((found < 0 ? -found - 1 : found) * SCATTER % cumulative.length);
  }
}
