package dev.transparentcache.internal.evaluation;

import dev.transparentcache.internal.incremental.TallyLayout;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;

/**
 * The rows that agree in all columns of a {@link TallyLayout}'s grain, with a tally for each
 * measure.
 */
public record Bucket(long rows, List<Tally> tallies) {
  public static Bucket empty(TallyLayout layout) {
    return new Bucket(0, Collections.nCopies(layout.measures().size(), Tally.EMPTY));
  }

  /** With the row's value for each measure. */
  public static Bucket ofRow(TallyLayout layout, List<Object> arguments) {
    return new Bucket(
        1,
        IntStream.range(0, arguments.size())
            .mapToObj(i -> Tally.of(layout.measures().get(i), arguments.get(i)))
            .toList());
  }

  public Bucket plus(Bucket other) {
    return new Bucket(rows + other.rows, combine(other, Tally::plus));
  }

  /** Without one row. */
  public Bucket minus(Bucket row) {
    if (rows == 0) {
      throw Inexact.mismatch();
    }
    return new Bucket(rows - 1, combine(row, Tally::minus));
  }

  private List<Tally> combine(Bucket other, BinaryOperator<Tally> operation) {
    return IntStream.range(0, tallies.size())
        .mapToObj(i -> operation.apply(tallies.get(i), other.tallies.get(i)))
        .toList();
  }
}
