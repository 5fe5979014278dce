package dev.transparentcache.internal.tree;

import java.util.Arrays;

/**
 * What tells one kind of {@link SummaryTree} from another: the shape of its rows, the size of its
 * nodes, and how a node sums up the rows below it in one long.
 *
 * <p>A <em>row</em> is {@link #width} longs; the first is its <em>major</em> and the last its
 * <em>value</em>. A <em>key</em> is a row followed by its item's id. Keys are in signed
 * lexicographic order.
 */
abstract class Layout {
  final int width;
  final int leafCapacity;
  final int branchCapacity;
  final long[] firstKey;
  final long[] lastKey;

  Layout(int width, int leafCapacity, int branchCapacity) {
    this.width = width;
    this.leafCapacity = leafCapacity;
    this.branchCapacity = branchCapacity;
    firstKey = new long[width + 1];
    lastKey = new long[width + 1];
    Arrays.fill(firstKey, Long.MIN_VALUE);
    Arrays.fill(lastKey, Long.MAX_VALUE);
  }

  /** The summary of an empty node that ends at the key {@code upper}. */
  abstract long emptySummary(long[] upper);

  /**
   * Extends the summary of a node that ends at {@code upper} by a row, or by a child. A child
   * passes the major of its own upper fence, and its summary as the value.
   */
  abstract long extend(long summary, long major, long value, long[] upper);

  /** Well under half, so that a leaf that was just split is far from being merged. */
  final int leafMinimum() {
    return Math.max(1, leafCapacity / 4);
  }

  final int branchMinimum() {
    return Math.max(2, branchCapacity / 4);
  }

  /** Compares {@code length} longs of {@code packed}, from {@code offset}, with a key's first. */
  static int compare(long[] packed, int offset, long[] key, int length) {
    for (int i = 0; i < length; i++) {
      if (packed[offset + i] != key[i]) {
        return packed[offset + i] < key[i] ? -1 : 1;
      }
    }
    return 0;
  }
}
