package dev.transparentcache.benchmarks;

import org.ehcache.core.spi.time.TimeSource;

/** Stands still between a contender's turns, so that its entries do not expire while others run. */
final class TurnClock implements TimeSource {
  private static final long RUNNING = -1;

  private volatile long skipped;
  private volatile long stoppedAt = RUNNING;

  @Override
  public long getTimeMillis() {
    long stopped = stoppedAt;
    return stopped == RUNNING ? System.currentTimeMillis() - skipped : stopped;
  }

  void stop() {
    stoppedAt = getTimeMillis();
  }

  void resume() {
    skipped = System.currentTimeMillis() - getTimeMillis();
    stoppedAt = RUNNING;
  }
}
