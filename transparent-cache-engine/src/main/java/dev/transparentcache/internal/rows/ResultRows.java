package dev.transparentcache.internal.rows;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one select as the driver returned them, a cell for each slot of a {@link Reading}.
 */
public final class ResultRows implements Serializable {
  public static final ResultRows NONE = new ResultRows(new Object[0], 0);

  private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // Cells keeps only what is serializable
  private final @Nullable Object[] cells;

  private final int width;
  private final int count;

  /** 0 until it is asked for. */
  private transient int bytes;

  /** The cells go row by row, and are never changed again. */
  public ResultRows(@Nullable Object[] cells, int count) {
    this.cells = cells;
    this.count = count;
    this.width = count == 0 ? 0 : cells.length / count;
  }

  /** The cells in a row; 0 if there is none. */
  public int width() {
    return width;
  }

  public int count() {
    return count;
  }

  /** As stored: for another result to share, never for the application. */
  public @Nullable Object cell(int row, int slot) {
    return cells[row * width + slot];
  }

  /** Row by row, as stored. */
  public @Nullable Object[] cells() {
    return cells.clone();
  }

  public boolean hasCellsOf(ResultRows other) {
    return count == other.count && Arrays.deepEquals(cells, other.cells);
  }

  public long bytes() {
    if (bytes == 0) {
      bytes = (int) Math.min(Sizes.of(cells), Integer.MAX_VALUE);
    }
    return bytes;
  }
}
