package dev.transparentcache.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Prints the table in docs/indexes.md. {@code -Dlarge} adds the rows that take long. */
class BloomTreePrecisionTest {
  private static final boolean LARGE = Boolean.getBoolean("large");
  private static final int PROBES = LARGE ? 5_000_000 : 500_000;

  static Stream<Arguments> populations() {
    return Stream.of(
            Arguments.of(10_000, 3, 15),
            Arguments.of(100_000, 3, 15),
            Arguments.of(1_000_000, 3, 15),
            Arguments.of(2_000, 2_000, 2_000))
        .limit(LARGE ? 4 : 2);
  }

  @ParameterizedTest
  @MethodSource("populations")
  void falseMatchesFollowTheFormulaAndProbesVisitFewNodes(int entries, int minKeys, int maxKeys) {
    Seeded.run(
        random -> {
          BloomTree<Boolean> tree = new BloomTree<>();
          double formula = 0;
          for (int i = 0; i < entries; i++) {
            int keys = random.nextInt(minKeys, maxKeys + 1);
            tree.insert(random.longs(keys).toArray(), true);
            formula += falsePositiveRate(keys);
          }
          long[] matches = {0};
          long visited = 0;
          for (int i = 0; i < PROBES; i++) {
            long absent = random.nextLong();
            tree.find(absent, item -> matches[0]++);
            visited += tree.nodesVisited(absent);
          }
          Structure structure = Structure.check(tree);
          double measured = (double) matches[0] / PROBES;
          System.out.printf(
              Locale.ROOT,
              "| %,d | %d to %d | %.6f | %.6f | %.2f | %,d |%n",
              entries,
              minKeys,
              maxKeys,
              measured,
              formula,
              (double) visited / PROBES,
              structure.nodes);

          double expected = formula * PROBES;
          assertThat(Math.abs(matches[0] - expected)).isLessThan(5 * Math.sqrt(expected) + 1);
          assertThat(measured).isLessThan(0.005);
          assertThat((double) visited / PROBES).isLessThan(structure.height + 1);
        });
  }

  /** A segmented filter's rate, weighted by how many of the keys share the search's partition. */
  private static double falsePositiveRate(int keys) {
    double share = Math.pow(2, -Filters.PARTITION_BITS);
    double binomial = Math.pow(1 - share, keys);
    double rate = 0;
    for (int n = 1; n <= keys; n++) {
      binomial *= (keys - n + 1.0) / n * share / (1 - share);
      rate += binomial * Math.pow(1 - Math.pow(7.0 / 8, n), Filters.SEGMENTS);
    }
    return rate;
  }
}
