package dev.transparentcache.tests.differential;

import java.util.List;
import java.util.Random;

/** Seeded choices. */
final class Dice {
  private final Random random;

  private final int ids;

  /** Ids and references lie between 1 and {@code ids}. */
  Dice(long seed, int ids) {
    this.random = new Random(seed);
    this.ids = ids;
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int odds) {
    return below(odds) == 0;
  }

  int id() {
    return 1 + below(ids);
  }

  <T> T pick(List<? extends T> choices) {
    return choices.get(below(choices.size()));
  }

  String pick(String... choices) {
    return choices[below(choices.length)];
  }

  Dice fork() {
    return new Dice(random.nextLong(), ids);
  }
}
