package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.incremental.TallyLayout;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;

/**
 * The rows that agree in all columns of a {@link TallyLayout}'s grain, with a tally for each
 * measure.
 */
record Bucket(long rows, List<Tally> tallies) {
  static Bucket empty(TallyLayout layout) {
    return new Bucket(0, Collections.nCopies(layout.measures().size(), Tally.EMPTY));
  }

  Bucket plus(Bucket other) {
    return new Bucket(rows + other.rows, combine(other, Tally::plus));
  }

  /** Without one row. */
  Bucket minus(Bucket row) {
    if (rows == 0) {
      throw RowPatch.mismatch();
    }
    return new Bucket(rows - 1, combine(row, Tally::minus));
  }

  private List<Tally> combine(Bucket other, BinaryOperator<Tally> operation) {
    return IntStream.range(0, tallies.size())
        .mapToObj(i -> operation.apply(tallies.get(i), other.tallies.get(i)))
        .toList();
  }
}
