package dev.transparentcache.internal.tree;

import java.util.Arrays;

/**
 * Bloom filters of one long each: a 16-bit partition, then six segments of eight bits.
 *
 * <p>A key belongs to the partition named by its top 16 bits, and sets one bit in each segment. As
 * numbers, filters sort by partition and then by their leading segments, which is what keeps the OR
 * of neighbouring filters sparse.
 */
final class Filters {
  static final int PARTITION_BITS = 16;
  static final int SEGMENTS = 6;

  /** Selects a filter's segments. */
  static final long BITS = -1L >>> PARTITION_BITS;

  private Filters() {}

  /** The filter that holds just this key. */
  static long of(long key) {
    long filter = key & ~BITS;
    for (int segment = 0; segment < SEGMENTS; segment++) {
      int bit = (int) (key >>> (segment * 3)) & 7;
      filter |= 1L << (segment * Byte.SIZE + bit);
    }
    return filter;
  }

  /** One filter for each partition that has some of the keys. */
  static long[] of(long[] keys) {
    long[] filters = new long[keys.length];
    Arrays.setAll(filters, i -> of(keys[i]));
    Arrays.sort(filters);
    int count = 0;
    for (long filter : filters) {
      if (count > 0 && ((filters[count - 1] ^ filter) & ~BITS) == 0) {
        filters[count - 1] |= filter;
      } else {
        filters[count++] = filter;
      }
    }
    return count == filters.length ? filters : Arrays.copyOf(filters, count);
  }
}
