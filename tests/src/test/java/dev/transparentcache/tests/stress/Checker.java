package dev.transparentcache.tests.stress;

import java.util.Arrays;
import java.util.Comparator;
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
    if (!rows.entrySet().stream()
        .allMatch(
            row ->
                allowed(lookup, promise, row.getKey())
                    .anyMatch(version -> version == row.getValue()))) {
      return false;
    }
    return switch (lookup.kind()) {
      case FIND, BY_ID -> rows.containsKey(lookup.argument());
      case BY_SHELF -> canBeAbsent(lookup, promise, shelf -> shelf != lookup.argument());
      case JOIN ->
          canBeAbsent(
              lookup,
              promise,
              shelf ->
                  places(lookup, promise, (int) shelf).anyMatch(zone -> zone != lookup.argument()));
    };
  }

  /** Whether each item that the result lacks can have been on a shelf outside it. */
  private boolean canBeAbsent(History.Lookup lookup, Promise promise, LongPredicate outside) {
    return IntStream.range(0, Model.ITEMS)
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
