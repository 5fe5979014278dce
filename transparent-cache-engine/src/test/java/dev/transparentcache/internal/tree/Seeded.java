package dev.transparentcache.internal.tree;

import java.util.SplittableRandom;

/** Runs a randomized test, and names the seed if it fails. {@code -Dseed=N} picks another. */
final class Seeded {
  interface Body {
    void run(SplittableRandom random) throws Exception;
  }

  private Seeded() {}

  static void run(Body body) {
    long seed = Long.getLong("seed", 1);
    try {
      body.run(new SplittableRandom(seed));
    } catch (Exception | AssertionError e) {
      throw new AssertionError("Failed with -Dseed=" + seed, e);
    }
  }
}
