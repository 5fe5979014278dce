package dev.transparentcache.benchmarks.indexes;

import dev.transparentcache.internal.tree.Identified;
import java.util.Arrays;
import java.util.SplittableRandom;

/** A cached query over the rows with keys from low to high. */
record Span(long id, long low, long high) implements Identified {

  long[] hashes() {
    long[] hashes = new long[(int) (high - low + 1)];
    Arrays.setAll(hashes, i -> hash(low + i));
    return hashes;
  }

  boolean covers(long key) {
    return low <= key && key <= high;
  }

  static long hash(long key) {
    return new SplittableRandom(key).nextLong();
  }
}
