package dev.transparentcache.internal.lifetimes;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How long a response is likely to stay unchanged. At first its reads are taken to change as
 * Poisson processes. From its first change on, it is the moving average of its real lifetimes.
 * Times are in seconds, and one thread uses it at a time.
 */
public final class Estimator {
  /** The chance of a change within the first estimate. */
  private static final double QUANTILE = 0.5;

  /** The share of the old estimate in the new one. */
  private static final double INERTIA = 0.5;

  private static final double SHORTEST = 1;

  private final double longest;
  private final Map<String, Double> averages;

  /** It remembers so many addresses. */
  public Estimator(double longest, int capacity) {
    this.longest = longest;
    this.averages =
        new LinkedHashMap<>(16, 0.75f, true) {
          private static final long serialVersionUID = 1;

          @Override
          protected boolean removeEldestEntry(Map.Entry<String, Double> eldest) {
            return size() > capacity;
          }
        };
  }

  /** The rate is that of all its reads together, in changes a second. */
  public double lifetime(String target, java.util.function.DoubleSupplier rate) {
    Double average = averages.get(target);
    return Math.max(
        SHORTEST,
        Math.min(
            longest, average != null ? average : -Math.log(1 - QUANTILE) / rate.getAsDouble()));
  }

  /** A response that was given the estimate has really lasted so long. */
  public void observe(String target, double estimate, double actual) {
    averages.put(
        target,
        INERTIA * averages.getOrDefault(target, estimate)
            + (1 - INERTIA) * Math.min(actual, 2 * longest));
  }
}
