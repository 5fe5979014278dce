package dev.transparentcache.internal.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * A concurrent index of closed intervals, each within a group: a B+ tree in the order (group, low,
 * high, id) with subtree maxima.
 *
 * <p>An item may be present under several intervals, and is then reported once for each. A search
 * finds every interval that was inserted before it began and is not removed, and is ordered against
 * an insert as a volatile read is against a volatile write. Visitors and predicates run under no
 * lock.
 */
public final class QTree<T extends Identified> {
  private static final Layout LAYOUT = new Intervals(64, 64);

  final SummaryTree<T> tree;

  /** Creates an empty tree. */
  public QTree() {
    tree = new SummaryTree<>(LAYOUT);
  }

  QTree(int leafCapacity, int branchCapacity) {
    tree = new SummaryTree<>(new Intervals(leafCapacity, branchCapacity));
  }

  /**
   * Adds the item under an interval, unless it is already there under that very interval.
   *
   * @throws IllegalArgumentException if {@code low > high}
   */
  public void insert(long group, long low, long high, T item) {
    requireInterval(low, high);
    tree.insert(new long[] {group, low, high, item.id()}, item);
  }

  /** Removes the item from under this interval, and returns whether it was there. */
  public boolean remove(long group, long low, long high, T item) {
    return tree.remove(new long[] {group, low, high, item.id()});
  }

  /**
   * Visits, in no particular order, the group's items whose interval overlaps {@code [from, to]}.
   *
   * @throws IllegalArgumentException if {@code from > to}
   */
  void find(long group, long from, long to, Consumer<? super T> visitor) {
    List<T> found = new ArrayList<>();
    tree.search(new Overlap(group, from, to), (rows, offset, item) -> found.add(item));
    found.forEach(visitor);
  }

  /**
   * Removes and returns what {@link #find} would visit and {@code matches} accepts. Of several
   * threads that remove the same interval, just one gets it. If the predicate throws, nothing is
   * removed.
   */
  public List<T> findAndRemove(long group, long from, long to, Predicate<? super T> matches) {
    List<Hit<T>> hits = new ArrayList<>();
    tree.search(
        new Overlap(group, from, to),
        (rows, offset, item) -> hits.add(new Hit<>(rows[offset + 1], rows[offset + 2], item)));
    hits.removeIf(hit -> !matches.test(hit.item()));
    List<T> removed = new ArrayList<>(hits.size());
    for (Hit<T> hit : hits) {
      if (remove(group, hit.low(), hit.high(), hit.item())) {
        removed.add(hit.item());
      }
    }
    return removed;
  }

  /** Visits every item, with the guarantees of {@link #find}. */
  public void forEach(Consumer<? super T> visitor) {
    List<T> found = new ArrayList<>();
    tree.scan((rows, offset, item) -> found.add(item));
    found.forEach(visitor);
  }

  /** Whether {@link #forEach} would visit nothing. */
  public boolean isEmpty() {
    return tree.isEmpty();
  }

  int nodesVisited(long group, long from, long to) {
    return tree.search(new Overlap(group, from, to), (rows, offset, item) -> {});
  }

  private static void requireInterval(long low, long high) {
    if (low > high) {
      throw new IllegalArgumentException("Empty interval [" + low + ", " + high + "]");
    }
  }

  private record Hit<T>(long low, long high, T item) {}

  /**
   * Rows are (group, low, high). A node's maximum is the greatest (group, high) below it, rounded
   * up to its upper fence's (group, low). The fence thus gives the group and the summary is just
   * the high; and only an interval that crosses a fence can change a summary.
   */
  private static final class Intervals extends Layout {
    Intervals(int leafCapacity, int branchCapacity) {
      super(3, leafCapacity, branchCapacity);
    }

    @Override
    long emptySummary(long[] upper) {
      return upper[1];
    }

    @Override
    long extend(long summary, long group, long high, long[] upper) {
      return group == upper[0] ? Math.max(summary, high) : summary;
    }
  }

  private static final class Overlap extends Search {
    private final long from;

    Overlap(long group, long from, long to) {
      super(group, new long[] {group, to, Long.MAX_VALUE, Long.MAX_VALUE});
      requireInterval(from, to);
      this.from = from;
    }

    @Override
    boolean admits(long maxHigh, long maxGroup) {
      return maxGroup > firstMajor || maxHigh >= from;
    }

    @Override
    boolean matches(long high) {
      return high >= from;
    }
  }
}
