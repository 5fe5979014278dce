package dev.transparentcache.internal.jdbc;

import java.util.concurrent.TimeUnit;

/** The monotonic clock on which reads, commits and drains are ordered. Always above zero. */
public final class Ticks {
  private static final long ORIGIN = System.nanoTime() - TimeUnit.DAYS.toNanos(3650);

  private Ticks() {}

  public static long now() {
    return System.nanoTime() - ORIGIN;
  }

  public static long ofMillis(long millis) {
    return TimeUnit.MILLISECONDS.toNanos(millis);
  }
}
