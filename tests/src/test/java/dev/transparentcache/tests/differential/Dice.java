package dev.transparentcache.tests.differential;

import java.util.List;
import java.util.Random;

/** Seeded choices. */
final class Dice {
  private final Random random;

  Dice(long seed) {
    random = new Random(seed);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int odds) {
    return below(odds) == 0;
  }

  int id() {
    return 1 + below(Samples.IDS);
  }

  <T> T pick(List<? extends T> choices) {
    return choices.get(below(choices.size()));
  }

  String pick(String... choices) {
    return choices[below(choices.length)];
  }

  Dice fork() {
    return new Dice(random.nextLong());
  }
}
