package dev.transparentcache.internal.index;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Term;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** How many signatures a changed row must be checked against, and that none is missed. */
class BoxTest {
  private static final Term STATUS = term(1, "text");
  private static final Term X = term(2, "int8");
  private static final Term Y = term(3, "int8");
  private static final int ENTRIES = 10_000;

  @Test
  void anUnselectiveEqualityThatAllShareCostsNothing() {
    assertThat(candidates(i -> all(open(), compare(X, Operator.EQ, i)), "OPEN", 7, 0))
        .containsExactly(7L);
    assertThat(candidates(i -> all(open(), between(X, 10 * i, 10 * i + 9)), "OPEN", 75, 0))
        .containsExactly(7L);
  }

  @Test
  void equalitiesThatAreSelectiveOnlyTogetherMakeOneKey() {
    assertThat(
            candidates(
                i -> all(compare(X, Operator.EQ, i / 100), compare(Y, Operator.EQ, i % 100)),
                "",
                12,
                34))
        .containsExactly(1234L);
  }

  @Test
  void rangesThatAreSelectiveOnlyTogetherLieOnAHilbertCurve() {
    // Either range alone matches a hundred entries.
    assertThat(
            candidates(
                i ->
                    all(
                        between(X, i / 100 * 1000, i / 100 * 1000 + 999),
                        between(Y, i % 100 * 7, i % 100 * 7 + 6)),
                "",
                12_500,
                240))
        .contains(1234L)
        .hasSizeLessThanOrEqualTo(4);
  }

  @Test
  void textRangesWithALongCommonPrefixStayApart() {
    assertThat(
            candidates(
                i ->
                    all(
                        compare(STATUS, Operator.GE, "https://example.org/" + (10_000 + i)),
                        compare(STATUS, Operator.LE, "https://example.org/" + (10_000 + i) + "z")),
                "https://example.org/11234",
                0,
                0))
        .contains(1234L)
        .hasSizeLessThanOrEqualTo(10);
  }

  @Test
  void everyMatchIsACandidate() {
    Random random = new Random(1);
    LongSupplier value =
        () ->
            random.nextInt(8) == 0
                ? (random.nextBoolean() ? Long.MAX_VALUE : Long.MIN_VALUE)
                : random.nextLong() >> random.nextInt(64);
    int matches = 0;
    for (int round = 0; round < 20_000; round++) {
      long[] xs = LongStream.generate(value).limit(3).sorted().toArray();
      long[] ys = LongStream.generate(value).limit(3).sorted().toArray();
      Condition condition =
          all(
              between(X, xs[0], xs[2]),
              new Condition.Any(List.of(between(Y, ys[random.nextInt(2)], ys[2]), open())));
      JointTuple tuple = tuple("", xs[random.nextInt(3)], ys[random.nextInt(3)]);
      if (condition.mayMatch(tuple)) {
        matches++;
        assertThat(isCandidate(condition, tuple)).as("round %d of seed 1", round).isTrue();
      }
    }
    assertThat(matches).isGreaterThan(10_000);
  }

  private static List<Long> candidates(
      LongFunction<Condition> entry, String status, long x, long y) {
    return LongStream.range(0, ENTRIES)
        .filter(i -> isCandidate(entry.apply(i), tuple(status, x, y)))
        .boxed()
        .toList();
  }

  private static boolean isCandidate(Condition condition, JointTuple tuple) {
    AtomicBoolean found = new AtomicBoolean();
    for (Axis.Interval interval : Box.intervals(condition)) {
      interval
          .axis()
          .locate(
              tuple,
              new Axis.Search() {
                @Override
                public void at(long group, long from, long to) {
                  found.compareAndSet(
                      false,
                      group == interval.group() && from <= interval.high() && interval.low() <= to);
                }

                @Override
                public void everywhere() {
                  found.set(true);
                }
              });
    }
    return found.get();
  }

  private static JointTuple tuple(String status, long x, long y) {
    return JointTuple.of(
        new Image(new int[] {1, 2, 3}, new Object[] {status, Long.toString(x), Long.toString(y)}));
  }

  private static Condition open() {
    return compare(STATUS, Operator.EQ, "OPEN");
  }

  private static Condition between(Term term, long low, long high) {
    return all(compare(term, Operator.GE, low), compare(term, Operator.LE, high));
  }

  private static Condition compare(Term term, Operator operator, Object value) {
    return new Condition.Compare(term, operator, value);
  }

  private static Condition all(Condition... parts) {
    return new Condition.All(List.of(parts));
  }

  private static Term term(int number, String type) {
    return Term.of(
        new Field(
            0,
            new Attribute(
                number,
                "c" + number,
                false,
                false,
                0,
                type,
                true,
                false,
                ColumnType.of(ColumnType.Kind.named(type)))));
  }
}
