package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Bucket;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.evaluation.Ordering;
import dev.transparentcache.internal.rows.Sizes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The groups of a {@link TallySheet}, and their rows in order. It is never changed, and a copy
 * shares nearly all of it.
 */
final class Groups {
  static final Groups NONE = new Groups(Map.of(), List.of(), List.of(), 0);

  private static final int BUCKET_BYTES = 320;
  private static final int TALLY_BYTES = 140;

  /** Each key's place in {@link #groups}, where one that has gone may have left null. */
  private final Map<List<Object>, Integer> places;

  private final List<@Nullable Group> groups;
  private final List<Line> lines;
  private final long bytes;

  /** The buckets are by the values of the grain. The line is null if HAVING rejects the group. */
  record Group(List<Object> key, Map<List<Object>, Bucket> buckets, @Nullable Line line) {
    long bytes() {
      return (line == null ? 0 : line.bytes())
          + Sizes.of(buckets.keySet())
          + buckets.values().stream()
              .mapToLong(bucket -> BUCKET_BYTES + (long) TALLY_BYTES * bucket.tallies().size())
              .sum();
    }
  }

  private Groups(
      Map<List<Object>, Integer> places,
      List<@Nullable Group> groups,
      List<Line> lines,
      long bytes) {
    this.places = places;
    this.groups = groups;
    this.lines = lines;
    this.bytes = bytes;
  }

  Map<List<Object>, Bucket> bucketsOf(List<Object> key) {
    Group group = find(key);
    return group == null ? Map.of() : group.buckets();
  }

  Stream<List<Object>> grains() {
    return groups.stream()
        .filter(Objects::nonNull)
        .flatMap(group -> group.buckets().keySet().stream());
  }

  /** In the order of their lines, and then those without one. */
  Stream<Group> inOrder() {
    IdentityHashMap<Line, Integer> order = new IdentityHashMap<>();
    lines.forEach(line -> order.put(line, order.size()));
    return groups.stream()
        .filter(Objects::nonNull)
        .sorted(Comparator.comparingInt(group -> order.getOrDefault(group.line(), lines.size())));
  }

  List<Line> lines() {
    return lines;
  }

  long bytes() {
    return bytes;
  }

  /**
   * A key that maps to null loses its group. A row whose sort keys stay the same keeps its place.
   */
  Groups with(Map<List<Object>, @Nullable Group> changes, Ordering ordering) {
    List<@Nullable Group> all = new ArrayList<>(groups);
    List<Line> sorted = new ArrayList<>(lines);
    long size = bytes;
    for (Map.Entry<List<Object>, @Nullable Group> change : changes.entrySet()) {
      Group old = find(change.getKey());
      Group group = change.getValue();
      size += (group == null ? 0 : group.bytes()) - (old == null ? 0 : old.bytes());
      replace(
          sorted, old == null ? null : old.line(), group == null ? null : group.line(), ordering);
      Integer place = places.get(change.getKey());
      if (place != null) {
        all.set(place, group);
      } else {
        all.add(group);
      }
    }
    if (all.size() == groups.size()) {
      return new Groups(places, all, sorted, size);
    }
    all.removeIf(Objects::isNull);
    Map<List<Object>, Integer> index = new HashMap<>();
    all.forEach(group -> index.put(Objects.requireNonNull(group).key(), index.size()));
    return new Groups(index, all, sorted, size);
  }

  private @Nullable Group find(List<Object> key) {
    Integer place = places.get(key);
    return place == null ? null : groups.get(place);
  }

  @SuppressWarnings("ReferenceEquality") // each group has a line of its own
  private static void replace(
      List<Line> sorted, @Nullable Line old, @Nullable Line line, Ordering ordering) {
    int place = 0;
    if (old != null) {
      while (sorted.get(place) != old) {
        place++;
      }
      sorted.remove(place);
    }
    if (line != null && old != null && ordering.compare(old.notes(), line.notes()) == 0) {
      sorted.add(place, line);
    } else if (line != null) {
      ordering.insert(sorted, line);
    }
  }
}
