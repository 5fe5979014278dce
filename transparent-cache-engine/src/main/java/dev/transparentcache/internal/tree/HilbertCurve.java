package dev.transparentcache.internal.tree;

import java.util.Arrays;

/**
 * Numbers the cells of a 2<sup>32</sup> by 2<sup>32</sup> grid along a Hilbert curve, so that a
 * small rectangle becomes a few intervals that a {@link QTree} can hold.
 */
public final class HilbertCurve {
  private static final int MAX_SIDE = 8;

  private HilbertCurve() {}

  /** The cell's position on the curve. The coordinates and the position are unsigned. */
  public static long index(int x, int y) {
    long index = 0;
    int across = x;
    int up = y;
    for (int bit = Integer.SIZE - 1; bit >= 0; bit--) {
      int right = (across >>> bit) & 1;
      int top = (up >>> bit) & 1;
      // The quadrants come in the order bottom left, top left, top right, bottom right.
      index = (index << 2) | (right << 1) | (right ^ top);
      if (top == 0) {
        // The curve in a bottom quadrant is the whole one mirrored in a diagonal.
        int mirrored = up ^ -right;
        up = across ^ -right;
        across = mirrored;
      }
    }
    return index;
  }

  /**
   * The positions of exactly the rectangle's cells, as the fewest closed intervals: low, high, low,
   * high and so on, ascending in signed order. Coordinates wrap around.
   *
   * @throws IllegalArgumentException if the width or the height is not between 0 and 8
   */
  public static long[] cover(int x0, int width, int y0, int height) {
    if (width < 0 || width > MAX_SIDE || height < 0 || height > MAX_SIDE) {
      throw new IllegalArgumentException(
          "Sides must be 0 to " + MAX_SIDE + " cells, not " + width + " by " + height);
    }
    long[] cells = new long[width * height];
    Arrays.setAll(cells, i -> index(x0 + i % width, y0 + i / width));
    Arrays.sort(cells);
    long[] bounds = new long[2 * cells.length];
    int count = 0;
    for (long cell : cells) {
      if (count == 0 || bounds[count - 1] + 1 != cell) {
        bounds[count] = cell;
        count += 2;
      }
      bounds[count - 1] = cell;
    }
    return Arrays.copyOf(bounds, count);
  }
}
