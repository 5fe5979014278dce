package dev.transparentcache.tests.stress;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds each lookup against the commits around it. It knows nothing of the cache. */
final class Checker {
  private final Map<Integer, List<History.Write>> writesByKey;
  private final long[] maxStaleness;

  enum Promise {
    /** A commit through the reader's own factory had returned. */
    OWN_COMMITS,
    /** Another commit had returned more than max_staleness before. */
    OTHER_COMMITS
  }

  record Violation(Promise promise, History.Lookup lookup) {}

  /** The staleness of each node, in nanoseconds. */
  Checker(History history, long[] maxStaleness) {
    this.writesByKey =
        history.writes.stream()
            .sorted(Comparator.comparingLong(History.Write::began))
            .collect(Collectors.groupingBy(History.Write::key));
    this.maxStaleness = maxStaleness.clone();
  }

  Stream<Violation> violations(History.Lookup lookup) {
    return Arrays.stream(Promise.values())
        .filter(promise -> !isPossible(lookup, promise))
        .map(promise -> new Violation(promise, lookup));
  }

  private boolean isPossible(History.Lookup lookup, Promise promise) {
    Map<Integer, Integer> rows = lookup.versions();
    if (lookup.kind() == History.Kind.SUM) {
      List<IntSummaryStatistics> summed =
          IntStream.range(0, Model.SUMMED_ITEMS)
              .mapToObj(i -> allowed(lookup, promise, lookup.argument() + i).summaryStatistics())
              .toList();
      int sum = rows.get(lookup.argument());
      return sum >= summed.stream().mapToInt(IntSummaryStatistics::getMin).sum()
          && sum <= summed.stream().mapToInt(IntSummaryStatistics::getMax).sum();
    }
    if (!rows.entrySet().stream()
        .allMatch(
            row ->
                allowed(lookup, promise, row.getKey())
                    .anyMatch(version -> version == row.getValue()))) {
      return false;
    }
    return switch (lookup.kind()) {
      case FIND, BY_ID, SUM -> rows.containsKey(lookup.argument());
      case BY_SHELF, PAGE -> canBeAbsent(lookup, promise, shelf -> shelf != lookup.argument());
      case JOIN, JOINED_GROUPS ->
          canBeAbsent(
              lookup,
              promise,
              shelf ->
                  places(lookup, promise, (int) shelf).anyMatch(zone -> zone != lookup.argument()));
    };
  }

  /** Whether each item that the result lacks can have been on a shelf outside it. */
  private boolean canBeAbsent(History.Lookup lookup, Promise promise, LongPredicate outside) {
    boolean fullPage =
        lookup.kind() == History.Kind.PAGE && lookup.versions().size() == Model.PAGE_SIZE;
    return IntStream.range(0, fullPage ? Collections.max(lookup.versions().keySet()) : Model.ITEMS)
        .filter(item -> !lookup.versions().containsKey(item))
        .allMatch(item -> places(lookup, promise, item).anyMatch(outside::test));
  }

  private IntStream places(History.Lookup lookup, Promise promise, int key) {
    return allowed(lookup, promise, key).map(version -> Model.place(key, version));
  }

  /** From the last version that the promise covers to the last whose commit had begun. */
  private IntStream allowed(History.Lookup lookup, Promise promise, int key) {
    List<History.Write> writes = writesByKey.getOrDefault(key, List.of());
    int begun = countBegunBy(writes, lookup.ended());
    int newest = begun == 0 ? 0 : writes.get(begun - 1).version();
    boolean own = key % Model.WRITERS == lookup.node();
    if (own != (promise == Promise.OWN_COMMITS)) {
      return IntStream.rangeClosed(0, newest).map(age -> newest - age);
    }
    long due = lookup.began() - (own ? 0 : maxStaleness[lookup.node()]);
    int last = begun - 1;
    while (last >= 0 && writes.get(last).returned() >= due) {
      last--;
    }
    return IntStream.rangeClosed(last < 0 ? 0 : writes.get(last).version(), newest);
  }

  private static int countBegunBy(List<History.Write> writes, long moment) {
    int low = 0;
    int high = writes.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (writes.get(middle).began() <= moment) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
