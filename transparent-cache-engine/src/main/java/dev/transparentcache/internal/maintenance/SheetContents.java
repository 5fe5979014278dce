package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Bucket;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.evaluation.Tally;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts of a {@link Sheet} as lists of plain values, and back. */
final class SheetContents {
  private SheetContents() {}

  static List<?> ofLines(List<Line> lines) {
    return lines.stream().map(line -> List.of(line.cells(), line.notes())).toList();
  }

  static List<Line> lines(Object contents) {
    return lists(contents)
        .map(line -> Line.of((Object[]) line.get(0), values(line.get(1))))
        .toList();
  }

  static List<?> ofMap(Map<Object, Object> map) {
    return map.entrySet().stream().map(pair -> List.of(pair.getKey(), pair.getValue())).toList();
  }

  static Map<Object, Object> map(Object contents) {
    return lists(contents).collect(Collectors.toMap(pair -> pair.get(0), pair -> pair.get(1)));
  }

  static Stream<List<?>> ofBuckets(Map<List<Object>, Bucket> byGrain) {
    return byGrain.entrySet().stream()
        .map(
            each ->
                List.of(
                    each.getKey(),
                    each.getValue().rows(),
                    each.getValue().tallies().stream().map(SheetContents::ofTally).toList()));
  }

  static void forEachBucket(Object contents, BiConsumer<List<Object>, Bucket> action) {
    lists(contents)
        .forEach(
            bucket ->
                action.accept(
                    values(bucket.get(0)),
                    new Bucket(
                        (Long) bucket.get(1),
                        lists(bucket.get(2)).map(SheetContents::tally).toList())));
  }

  private static List<?> ofTally(Tally tally) {
    return Arrays.<@Nullable Object>asList(
        tally.count(), tally.sum(), tally.leastScale(), tally.min(), tally.max());
  }

  private static Tally tally(List<?> parts) {
    return new Tally(
        (Long) parts.get(0),
        (BigDecimal) parts.get(1),
        (Integer) parts.get(2),
        parts.get(3),
        parts.get(4));
  }

  private static List<Object> values(Object contents) {
    return List.copyOf((List<?>) contents);
  }

  private static Stream<List<?>> lists(Object contents) {
    return ((List<?>) contents).stream().map(each -> (List<?>) each);
  }
}
