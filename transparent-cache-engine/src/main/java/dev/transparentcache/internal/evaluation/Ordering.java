package dev.transparentcache.internal.evaluation;

import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.match.Values;
import java.util.Comparator;
import java.util.List;

/**
 * ORDER BY, on lists of values. Throws {@link Inexact} where it takes a comparison that only
 * PostgreSQL can make.
 */
public record Ordering(List<Key> keys) implements Comparator<List<Object>> {
  /** The place is that of its value in each list. */
  public record Key(int place, Outline.Sort sort, boolean comparable) {}

  @Override
  public int compare(List<Object> left, List<Object> right) {
    for (Key key : keys) {
      Object one = Inexact.known(left.get(key.place()));
      Object other = Inexact.known(right.get(key.place()));
      int order;
      if (one.equals(other)) {
        order = 0;
      } else if (one == Values.Special.NULL || other == Values.Special.NULL) {
        order = (one == Values.Special.NULL) == key.sort().nullsFirst() ? -1 : 1;
      } else if (key.comparable()) {
        order = key.sort().descending() ? Values.compare(other, one) : Values.compare(one, other);
      } else {
        throw new Inexact("only PostgreSQL can sort its rows, as by a collation");
      }
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }

  /** Puts the line behind all that it does not precede. */
  public void insert(List<Line> lines, Line line) {
    int low = 0;
    int high = lines.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(line.notes(), lines.get(middle).notes()) < 0) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    lines.add(low, line);
  }
}
