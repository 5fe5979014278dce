package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.index.Keys;
import org.jspecify.annotations.Nullable;

/**
 * For the key of a row, a cover that had it when it was filled. A later row takes the place of an
 * earlier one and accesses race, so this is only a hint.
 */
final class RowDirectory {
  private static final int MAX_SIZE = 1 << 20;

  private final @Nullable Cover[] covers;
  private final int[] checks;

  RowDirectory(int maxEntries) {
    int size = Integer.highestOneBit(Math.min(Math.max(maxEntries, 1024), MAX_SIZE / 2)) * 2;
    this.covers = new Cover[size];
    this.checks = new int[size];
  }

  void put(long seed, Object key, Cover cover) {
    long hash = Keys.hash(seed, key);
    int place = placeOf(seed, key, hash);
    covers[place] = cover;
    checks[place] = Long.hashCode(hash);
  }

  @Nullable Cover get(long seed, Object key) {
    long hash = Keys.hash(seed, key);
    int place = placeOf(seed, key, hash);
    return checks[place] == Long.hashCode(hash) ? covers[place] : null;
  }

  /** The numbers of one sequence do not collide. */
  private int placeOf(long seed, Object key, long hash) {
    return (int) (key instanceof Long number ? seed + number : hash) & (covers.length - 1);
  }
}
