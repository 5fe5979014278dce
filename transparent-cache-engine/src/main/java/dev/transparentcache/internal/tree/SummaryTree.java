package dev.transparentcache.internal.tree;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A concurrent B+ tree in which every node sums up the rows below it, so that a search can skip it.
 *
 * <p><b>Locks.</b> A leaf's monitor guards its rows, and there is no other lock. Branches are
 * immutable. Only a merge holds two locks, and it takes the left one first.
 *
 * <p><b>Writes.</b> Most edit one leaf in place. A write after which the leaf is overfull or its
 * summary is not exact goes on, still holding the lock, to <em>replace</em> it: it builds the
 * successors, copies the path above them, swaps the root by compare-and-set and marks the leaf
 * <em>retired</em>. A writer that finds its leaf retired starts again from the new root.
 *
 * <p><b>Searches</b> read the root once and never retry. Every leaf under that root was live when
 * it was read, so it holds each row inserted before then, and the summaries above it cover that
 * row. If the leaf is retired meanwhile it keeps its rows, and the search misses only writes that
 * overlap it in time.
 *
 * <p><b>Ordering.</b> A write ends with an unlock, and a search reads the volatile root and then
 * locks. These are synchronization actions, which are totally ordered with volatile accesses. So if
 * one thread inserts and then reads a volatile field, while another writes that field and then
 * searches, at least one of them sees the other.
 */
final class SummaryTree<T extends Identified> {
  final Layout layout;
  private final AtomicReference<Node<T>> root;

  SummaryTree(Layout layout) {
    this.layout = layout;
    this.root = new AtomicReference<>(Leaf.empty(layout));
  }

  Node<T> root() {
    return Objects.requireNonNull(root.get());
  }

  /** Returns false, and changes nothing, if the key is already present. */
  boolean insert(long[] key, T item) {
    while (true) {
      Leaf<T> leaf = leafFor(root(), key, false);
      synchronized (leaf) {
        if (leaf.retired) {
          continue;
        }
        int index = leaf.indexOf(layout, key);
        if (index >= 0) {
          return false;
        }
        leaf.add(layout, ~index, key, item);
        if (leaf.size() > layout.leafCapacity || extendsSummary(leaf.summary, key, leaf)) {
          replace(leaf);
        }
        return true;
      }
    }
  }

  boolean remove(long[] key) {
    boolean underfull;
    while (true) {
      Leaf<T> leaf = leafFor(root(), key, false);
      synchronized (leaf) {
        if (leaf.retired) {
          continue;
        }
        int index = leaf.indexOf(layout, key);
        if (index < 0) {
          return false;
        }
        leaf.delete(layout, index);
        if (extendsSummary(layout.emptySummary(leaf.upper), key, leaf)
            && leaf.currentSummary(layout) != leaf.summary) {
          replace(leaf);
        }
        underfull = leaf.size() < layout.leafMinimum();
        break;
      }
    }
    // Outside the lock, since the neighbour may be on the left.
    if (underfull) {
      mergeAround(key);
    }
    return true;
  }

  /** Passes each matching row to the sink once, and returns the number of nodes visited. */
  int search(Search search, Leaf.Sink<T> sink) {
    return search(root(), search, sink);
  }

  /** Passes every row to the sink once. */
  void scan(Leaf.Sink<T> sink) {
    search(
        new Search(Long.MIN_VALUE, layout.lastKey) {
          @Override
          boolean admits(long summary, long upperMajor) {
            return true;
          }

          @Override
          boolean matches(long value) {
            return true;
          }
        },
        sink);
  }

  /** Whether a scan would find nothing. It nearly always stops at the first leaf. */
  boolean isEmpty() {
    return isEmpty(root());
  }

  private boolean isEmpty(Node<T> node) {
    if (node instanceof Branch<T> branch) {
      for (Node<T> child : branch.children) {
        if (!isEmpty(child)) {
          return false;
        }
      }
      return true;
    }
    synchronized (node) {
      return ((Leaf<T>) node).size() == 0;
    }
  }

  private int search(Node<T> node, Search search, Leaf.Sink<T> sink) {
    if (!(node instanceof Branch<T> branch)) {
      synchronized (node) {
        ((Leaf<T>) node).search(layout, search, sink);
      }
      return 1;
    }
    int visited = 1;
    for (int i = branch.childFor(search.lastKey, false); i >= 0; i--) {
      long upperMajor = branch.upperMajor(i);
      if (upperMajor < search.firstMajor) {
        break;
      }
      if (search.admits(branch.summary(i), upperMajor)) {
        visited += search(branch.children[i], search, sink);
      }
    }
    return visited;
  }

  private boolean extendsSummary(long summary, long[] key, Leaf<T> leaf) {
    return layout.extend(summary, key[0], key[layout.width - 1], leaf.upper) != summary;
  }

  /** The caller holds the leaf's lock, so the leaf is under every root that this reads. */
  private void replace(Leaf<T> leaf) {
    List<Node<T>> successors = leaf.repack(layout);
    root.updateAndGet(current -> Branch.replace(layout, current, leaf, successors));
    leaf.retired = true;
  }

  /** Merges the key's leaf with a neighbour until it is full enough or the only one. */
  private void mergeAround(long[] key) {
    for (Node<T> top = root(); top instanceof Branch; top = root()) {
      Leaf<T> leaf = leafFor(top, key, false);
      boolean last = leaf.upper == layout.lastKey;
      Leaf<T> left = last ? leafFor(top, leaf.lower, true) : leaf;
      Leaf<T> right = last ? leaf : leafFor(top, leaf.upper, false);
      synchronized (left) {
        synchronized (right) {
          if (left.retired || right.retired) {
            continue;
          }
          if (leaf.size() >= layout.leafMinimum()) {
            return;
          }
          merge(left, right);
        }
      }
    }
  }

  /** The caller holds both locks. One swap of the root replaces both leaves. */
  private void merge(Leaf<T> left, Leaf<T> right) {
    List<Node<T>> successors = left.concat(layout, right).repack(layout);
    root.updateAndGet(
        current -> {
          Node<T> withoutRight = Branch.replace(layout, current, right, List.of());
          return Branch.replace(layout, withoutRight, left, successors);
        });
    left.retired = true;
    right.retired = true;
  }

  /** The leaf that holds the key, or if {@code strict} the one that holds what is just below it. */
  private Leaf<T> leafFor(Node<T> top, long[] key, boolean strict) {
    Node<T> node = top;
    while (node instanceof Branch<T> branch) {
      node = branch.children[branch.childFor(key, strict)];
    }
    return (Leaf<T>) node;
  }
}
