package dev.transparentcache.internal.tree;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sorted rows and their items. The leaf's monitor guards every mutable field, and callers of the
 * instance methods hold it.
 */
final class Leaf<T extends Identified> extends Node<T> {
  /** Receives a matching row under the leaf's lock, so it must be quick and keep no array. */
  interface Sink<T> {
    void accept(long[] rows, int offset, T item);
  }

  private static final long[] NO_ROWS = {};
  private static final Object[] NO_ITEMS = {};

  // Ids are not stored: they only break ties, and would take 8 more bytes a row.
  private long[] rows;
  private @Nullable Object[] items;
  private int size;

  /** Set once other leaves have taken this one's place. Its rows then stay as they are. */
  boolean retired;

  private Leaf(
      Layout layout, long[] lower, long[] upper, long[] rows, @Nullable Object[] items, int size) {
    super(lower, upper, summarize(layout, rows, size, upper));
    this.rows = rows;
    this.items = items;
    this.size = size;
  }

  static <T extends Identified> Leaf<T> empty(Layout layout) {
    return new Leaf<>(layout, layout.firstKey, layout.lastKey, NO_ROWS, NO_ITEMS, 0);
  }

  int size() {
    return size;
  }

  /** The number of rows there is memory for. */
  int slots() {
    return items.length;
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // Slots below size hold a T.
  T item(int index) {
    return (T) items[index];
  }

  long[] key(Layout layout, int index) {
    return key(layout, rows, index * layout.width, item(index));
  }

  static long[] key(Layout layout, long[] rows, int offset, Identified item) {
    long[] key = new long[layout.width + 1];
    System.arraycopy(rows, offset, key, 0, layout.width);
    key[layout.width] = item.id();
    return key;
  }

  /** The key's index, or if it is absent the complement of the index it would get. */
  int indexOf(Layout layout, long[] key) {
    int width = layout.width;
    int low = 0;
    int high = size - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = Layout.compare(rows, middle * width, key, width);
      if (order == 0) {
        order = Long.compare(item(middle).id(), key[width]);
      }
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return ~low;
  }

  void search(Layout layout, Search search, Sink<T> sink) {
    int width = layout.width;
    for (int index = 0, offset = 0; index < size; index++, offset += width) {
      if (rows[offset] < search.firstMajor) {
        continue;
      }
      if (Layout.compare(rows, offset, search.lastKey, width) > 0) {
        return;
      }
      if (search.matches(rows[offset + width - 1])) {
        sink.accept(rows, offset, item(index));
      }
    }
  }

  void add(Layout layout, int index, long[] key, T item) {
    int width = layout.width;
    if (size == items.length) {
      resize(layout);
    }
    System.arraycopy(rows, index * width, rows, (index + 1) * width, (size - index) * width);
    System.arraycopy(items, index, items, index + 1, size - index);
    System.arraycopy(key, 0, rows, index * width, width);
    items[index] = item;
    size++;
  }

  void delete(Layout layout, int index) {
    int width = layout.width;
    size--;
    System.arraycopy(rows, (index + 1) * width, rows, index * width, (size - index) * width);
    System.arraycopy(items, index + 1, items, index, size - index);
    items[size] = null;
    if (items.length > size + size / 2 + 1) {
      resize(layout);
    }
  }

  /** What the summary would be if it were computed from the present rows. */
  long currentSummary(Layout layout) {
    return summarize(layout, rows, size, upper);
  }

  /** One new leaf with the same rows and an exact summary, or two if the rows do not fit one. */
  List<Node<T>> repack(Layout layout) {
    if (size <= layout.leafCapacity) {
      return List.of(slice(layout, 0, size, lower, upper));
    }
    int half = size / 2;
    long[] fence = key(layout, half);
    return List.of(slice(layout, 0, half, lower, fence), slice(layout, half, size, fence, upper));
  }

  /** A new leaf, perhaps overfull, with this one's rows and those of the next. */
  Leaf<T> concat(Layout layout, Leaf<T> next) {
    int width = layout.width;
    int total = size + next.size;
    long[] allRows = Arrays.copyOf(rows, total * width);
    @Nullable Object[] allItems = Arrays.copyOf(items, total);
    System.arraycopy(next.rows, 0, allRows, size * width, next.size * width);
    System.arraycopy(next.items, 0, allItems, size, next.size);
    return new Leaf<>(layout, lower, next.upper, allRows, allItems, total);
  }

  private Leaf<T> slice(Layout layout, int from, int to, long[] newLower, long[] newUpper) {
    int count = to - from;
    long[] someRows = new long[slotsFor(count) * layout.width];
    @Nullable Object[] someItems = new Object[slotsFor(count)];
    System.arraycopy(rows, from * layout.width, someRows, 0, count * layout.width);
    System.arraycopy(items, from, someItems, 0, count);
    return new Leaf<>(layout, newLower, newUpper, someRows, someItems, count);
  }

  private void resize(Layout layout) {
    // Allocate both before assigning either, so that running out of memory changes nothing.
    long[] newRows = Arrays.copyOf(rows, slotsFor(size) * layout.width);
    items = Arrays.copyOf(items, slotsFor(size));
    rows = newRows;
  }

  /** Arrays follow the row count, so that memory per row does not depend on how full leaves are. */
  private static int slotsFor(int size) {
    return size + size / 4 + 1;
  }

  private static long summarize(Layout layout, long[] rows, int size, long[] upper) {
    int width = layout.width;
    long summary = layout.emptySummary(upper);
    for (int offset = 0; offset < size * width; offset += width) {
      summary = layout.extend(summary, rows[offset], rows[offset + width - 1], upper);
    }
    return summary;
  }
}
