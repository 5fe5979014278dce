package dev.transparentcache.internal.evaluation;

import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Numbers;
import dev.transparentcache.internal.incremental.TallyLayout;
import dev.transparentcache.internal.match.Values;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The aggregates of one argument over some rows. NULLs are not counted.
 *
 * @param leastScale no more than the scale of any value
 * @param min null if there are no values, or nobody asks for it; likewise {@code max}
 */
public record Tally(
    long count, BigDecimal sum, int leastScale, @Nullable Object min, @Nullable Object max) {
  public static final Tally EMPTY = new Tally(0, BigDecimal.ZERO, Integer.MAX_VALUE, null, null);

  /** The function gives the value of each note in a row of the basis. */
  public static Tally read(TallyLayout.Measure measure, Function<Item, Object> notes) {
    long count = (Long) notes.apply(measure.count());
    if (count == 0) {
      return EMPTY;
    }
    Item sum = measure.sum();
    Item scale = measure.leastScale();
    Item min = measure.min();
    Item max = measure.max();
    return new Tally(
        count,
        sum == null ? BigDecimal.ZERO : summand(notes.apply(sum)),
        scale == null ? 0 : ((Long) notes.apply(scale)).intValue(),
        min == null ? null : Inexact.known(notes.apply(min)),
        max == null ? null : Inexact.known(notes.apply(max)));
  }

  /** Of one row. */
  public static Tally of(TallyLayout.Measure measure, Object value) {
    if (value == Values.Special.NULL) {
      return EMPTY;
    }
    BigDecimal sum = measure.sums() ? summand(value) : BigDecimal.ZERO;
    return new Tally(
        1,
        sum,
        sum.scale(),
        measure.folds().contains(Expression.Fold.MIN) ? value : null,
        measure.folds().contains(Expression.Fold.MAX) ? value : null);
  }

  public Tally plus(Tally other) {
    return new Tally(
        count + other.count,
        sum.add(other.sum),
        Math.min(leastScale, other.leastScale),
        extreme(min, other.min, -1),
        extreme(max, other.max, 1));
  }

  /** Without one row. */
  public Tally minus(Tally row) {
    if (row.count == 0) {
      return this;
    } else if (count <= 1) {
      if (count == 0 || sum.compareTo(row.sum) != 0) {
        throw Inexact.mismatch();
      }
      return EMPTY;
    } else if (ties(min, row.min) || ties(max, row.max)) {
      throw new Inexact("its least or greatest value left");
    } else if (row.sum.scale() == sum.scale() && leastScale < sum.scale()) {
      throw new Inexact("the value that gave a sum its scale may have left");
    }
    return new Tally(count - 1, sum.subtract(row.sum), leastScale, min, max);
  }

  public Object value(Expression.Aggregate aggregate) {
    if (aggregate.fold() == Expression.Fold.COUNT) {
      return count;
    } else if (count == 0) {
      return Values.Special.NULL;
    }
    return switch (aggregate.fold()) {
      case SUM -> Numbers.as(aggregate.type(), sum);
      case AVG -> Numbers.average(sum, count);
      case MIN -> Objects.requireNonNull(min);
      default -> Objects.requireNonNull(max);
    };
  }

  private static BigDecimal summand(Object value) {
    if (!Numbers.isPlain(value)) {
      throw Inexact.unknownValue();
    }
    return Numbers.decimal(value);
  }

  private static @Nullable Object extreme(@Nullable Object one, @Nullable Object other, int sign) {
    return one == null || (other != null && sign * Values.compare(other, one) > 0) ? other : one;
  }

  private static boolean ties(@Nullable Object one, @Nullable Object other) {
    return one != null && other != null && Values.compare(one, other) == 0;
  }
}
