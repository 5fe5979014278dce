package dev.transparentcache.internal.tree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** An immutable inner node. A change copies the path from the root and shares everything else. */
final class Branch<T extends Identified> extends Node<T> {
  final Node<T>[] children;

  // The children's lower fences and summaries, packed so that a search reads no child it skips.
  private final long[] fences;
  private final long[] summaries;

  private Branch(Layout layout, Node<T>[] children, long[] fences, long[] summaries) {
    super(
        children[0].lower,
        children[children.length - 1].upper,
        summarize(layout, fences, summaries, children[children.length - 1].upper));
    this.children = children;
    this.fences = fences;
    this.summaries = summaries;
  }

  /**
   * Returns a balanced tree like {@code root} in which zero to two leaves stand in place of {@code
   * leaf}. A caller that leaves a gap between fences must close it before publishing the tree.
   */
  static <T extends Identified> Node<T> replace(
      Layout layout, Node<T> root, Leaf<T> leaf, List<Node<T>> successors) {
    List<Node<T>> top =
        root instanceof Branch<T> branch
            ? branch.replaceBelow(layout, leaf, successors).splitIfOverfull(layout)
            : successors;
    if (top.size() > 1) {
      return of(layout, top);
    }
    Node<T> only = top.get(0);
    return only instanceof Branch<T> branch && branch.children.length == 1
        ? branch.children[0]
        : only;
  }

  /** The last child whose lower fence is at most the key, or less than it if {@code strict}. */
  int childFor(long[] key, boolean strict) {
    int limit = strict ? 0 : 1;
    int low = 1;
    int high = children.length - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      if (Layout.compare(fences, middle * key.length, key, key.length) < limit) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return high;
  }

  long lowerMajor(int child) {
    return fences[child * lower.length];
  }

  long upperMajor(int child) {
    return child + 1 < children.length ? lowerMajor(child + 1) : upper[0];
  }

  long summary(int child) {
    return summaries[child];
  }

  /** The result may have a child too many or too few, which the level above puts right. */
  private Branch<T> replaceBelow(Layout layout, Leaf<T> leaf, List<Node<T>> successors) {
    int index = childFor(leaf.lower, false);
    if (!(children[index] instanceof Branch<T> child)) {
      return splice(layout, index, 1, successors);
    }
    Branch<T> changed = child.replaceBelow(layout, leaf, successors);
    if (changed.children.length >= layout.branchMinimum()) {
      return splice(layout, index, 1, changed.splitIfOverfull(layout));
    }
    int first = Math.max(0, index - 1);
    List<Node<T>> grandchildren = new ArrayList<>();
    for (int i = first; i <= first + 1; i++) {
      grandchildren.addAll(
          Arrays.asList((i == index ? changed : (Branch<T>) children[i]).children));
    }
    return splice(layout, first, 2, of(layout, grandchildren).splitIfOverfull(layout));
  }

  private List<Node<T>> splitIfOverfull(Layout layout) {
    if (children.length <= layout.branchCapacity) {
      return List.of(this);
    }
    List<Node<T>> all = Arrays.asList(children);
    int half = all.size() / 2;
    return List.of(of(layout, all.subList(0, half)), of(layout, all.subList(half, all.size())));
  }

  /** A copy with {@code added} in place of the {@code removed} children from {@code index}. */
  private Branch<T> splice(Layout layout, int index, int removed, List<Node<T>> added) {
    int stride = lower.length;
    int count = children.length - removed + added.size();
    int oldTail = index + removed;
    int newTail = index + added.size();
    int tail = count - newTail;

    Node<T>[] newChildren = Arrays.copyOf(children, count);
    long[] newSummaries = Arrays.copyOf(summaries, count);
    System.arraycopy(children, oldTail, newChildren, newTail, tail);
    System.arraycopy(summaries, oldTail, newSummaries, newTail, tail);
    for (int i = index; i < newTail; i++) {
      newChildren[i] = added.get(i - index);
      newSummaries[i] = newChildren[i].summary;
    }

    // The fences are most of a branch, and most copies move none.
    if (removed == 1 && added.size() == 1 && newChildren[index].lower == children[index].lower) {
      return new Branch<>(layout, newChildren, fences, newSummaries);
    }
    long[] newFences = Arrays.copyOf(fences, count * stride);
    System.arraycopy(fences, oldTail * stride, newFences, newTail * stride, tail * stride);
    for (int i = index; i < newTail; i++) {
      System.arraycopy(newChildren[i].lower, 0, newFences, i * stride, stride);
    }
    return new Branch<>(layout, newChildren, newFences, newSummaries);
  }

  private static <T extends Identified> Branch<T> of(Layout layout, List<Node<T>> nodes) {
    @SuppressWarnings("unchecked") // The array receives only the list's nodes.
    Node<T>[] children = (Node<T>[]) nodes.toArray(new Node<?>[0]);
    int stride = layout.width + 1;
    long[] fences = new long[children.length * stride];
    long[] summaries = new long[children.length];
    for (int i = 0; i < children.length; i++) {
      System.arraycopy(children[i].lower, 0, fences, i * stride, stride);
      summaries[i] = children[i].summary;
    }
    return new Branch<>(layout, children, fences, summaries);
  }

  private static long summarize(Layout layout, long[] fences, long[] summaries, long[] upper) {
    long summary = layout.emptySummary(upper);
    for (int i = 0; i < summaries.length; i++) {
      long upperMajor = i + 1 < summaries.length ? fences[(i + 1) * upper.length] : upper[0];
      summary = layout.extend(summary, upperMajor, summaries[i], upper);
    }
    return summary;
  }
}
