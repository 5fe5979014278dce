package dev.transparentcache.internal.coverage;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Says whether to try something that may never pay: always at first, and after a long drought only
 * now and then.
 */
public final class Patience {
  private static final int DROUGHT = 1000;
  private static final int CHANCES_PER_TRY = 16;

  /** A hint: its updates race. */
  private int fruitless;

  public boolean tries() {
    if (fruitless < DROUGHT) {
      fruitless++;
      return true;
    }
    return ThreadLocalRandom.current().nextInt(CHANCES_PER_TRY) == 0;
  }

  public void paidOff() {
    fruitless = 0;
  }
}
