package dev.transparentcache.internal.containment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.signature.Operator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ValueSetTest {
  /** Cuts lie at the even ones, so that the odd ones stand for all that is between. */
  private static final List<Object> VALUES =
      Stream.<Object>concat(LongStream.rangeClosed(-1, 9).boxed(), Stream.of(Values.Special.NULL))
          .toList();

  private static final List<Operator> OPERATORS = List.of(Operator.values());

  private final Random random = new Random(1);

  @Test
  void itsOperationsAgreeWithThoseOnItsValues() {
    for (int i = 0; i < 20_000; i++) {
      ValueSet one = next(3);
      ValueSet other = next(3);
      List<Object> own = valuesOf(one);
      List<Object> others = valuesOf(other);
      assertThat(one.holds(other)).as("%s holds %s", one, other).isEqualTo(own.containsAll(others));
      assertThat(valuesOf(one.and(other)))
          .isEqualTo(own.stream().filter(others::contains).toList());
      assertThat(valuesOf(one.minus(other)))
          .isEqualTo(own.stream().filter(value -> !others.contains(value)).toList());
      boolean hasRange =
          own.stream().anyMatch(value -> value instanceof Long number && number % 2 != 0);
      assertThat(one.points()).isEqualTo(hasRange ? List.of() : own);
    }
  }

  private ValueSet next(int depth) {
    return switch (random.nextInt(depth == 0 ? 3 : 6)) {
      case 0 ->
          ValueSet.where(OPERATORS.get(random.nextInt(OPERATORS.size())), 2L * random.nextInt(5));
      case 1, 2 ->
          ValueSet.of(
              List.of(
                  random.nextInt(6) == 0
                      ? Values.Special.NULL
                      : (Object) (2L * random.nextInt(5))));
      case 3 -> next(depth - 1).complement();
      case 4 -> ValueSet.union(List.of(next(depth - 1), next(depth - 1)));
      default -> ValueSet.intersection(List.of(next(depth - 1), next(depth - 1)));
    };
  }

  private static List<Object> valuesOf(ValueSet set) {
    return VALUES.stream().filter(set::contains).toList();
  }
}
