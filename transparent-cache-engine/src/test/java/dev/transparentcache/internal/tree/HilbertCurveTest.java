package dev.transparentcache.internal.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HilbertCurveTest {
  @Test
  void runsFromCornerToCorner() {
    assertThat(HilbertCurve.index(0, 0)).isZero();
    assertThat(HilbertCurve.index(-1, 0)).isEqualTo(-1);
    assertThat(HilbertCurve.cover(0, 8, 0, 8)).containsExactly(0, 63);
  }

  @Test
  void stepsFromEachCellToANeighbour() {
    Seeded.run(
        random -> {
          for (int i = 0; i < 5_000; i++) {
            int x = coordinate(random);
            int y = coordinate(random);
            long index = HilbertCurve.index(x, y);
            assertThat(
                    List.of(
                        HilbertCurve.index(x - 1, y),
                        HilbertCurve.index(x + 1, y),
                        HilbertCurve.index(x, y - 1),
                        HilbertCurve.index(x, y + 1)))
                .contains(index - 1, index + 1);
          }
        });
  }

  @Test
  void coversExactlyTheRectangleWithMergedIntervals() {
    Seeded.run(
        random -> {
          for (int i = 0; i < 3_000; i++) {
            int x = coordinate(random);
            int y = coordinate(random);
            int width = random.nextInt(9);
            int height = random.nextInt(9);
            TreeSet<Long> cells = new TreeSet<>();
            for (int cell = 0; cell < width * height; cell++) {
              cells.add(HilbertCurve.index(x + cell / height, y + cell % height));
            }
            long[] bounds = HilbertCurve.cover(x, width, y, height);
            List<Long> covered = new ArrayList<>();
            for (int at = 0; at < bounds.length; at += 2) {
              assertThat(at == 0 || bounds[at] > bounds[at - 1] + 1).isTrue();
              LongStream.rangeClosed(bounds[at], bounds[at + 1]).limit(65).forEach(covered::add);
            }
            assertThat(covered).hasSize(width * height).isEqualTo(List.copyOf(cells));
          }
        });
  }

  @Test
  void rejectsSidesOutOfRange() {
    assertThatIllegalArgumentException().isThrownBy(() -> HilbertCurve.cover(0, 9, 0, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> HilbertCurve.cover(0, 1, 0, -1));
  }

  /** Often next to where coordinates wrap or the index changes its sign. */
  private static int coordinate(SplittableRandom random) {
    return switch (random.nextInt(3)) {
      case 0 -> random.nextInt(-8, 8);
      case 1 -> Integer.MIN_VALUE + random.nextInt(-8, 8);
      default -> random.nextInt();
    };
  }
}
