package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.rows.ResultRows;
import java.util.List;

/**
 * A result at one moment, with what it takes to move it forward. It is never changed. Its methods
 * throw {@link Inexact} where PostgreSQL must be asked, and {@code Uncacheable} where only a new
 * basis will do.
 */
public abstract sealed class Sheet permits RowSheet, TallySheet {
  private final Frame frame;

  Sheet(Frame frame) {
    this.frame = frame;
  }

  public static Sheet of(Frame frame, Found basis) {
    return frame.recipe().tallies() == null
        ? RowSheet.from(frame, basis)
        : TallySheet.from(frame, basis);
  }

  /** From the {@link #contents} of a sheet with the same basis and key. */
  public static Sheet restore(Frame frame, List<?> contents) {
    return frame.recipe().tallies() == null
        ? RowSheet.of(frame, contents)
        : TallySheet.of(frame, contents);
  }

  /** All that is not in its frame, as lists of plain values. */
  public abstract List<Object> contents();

  public final Frame frame() {
    return frame;
  }

  public abstract ResultRows rows();

  /** The changes are all that have matched, of whole transactions. */
  public abstract Sheet patched(List<Change> changes);

  public abstract long bytes();

  /** The leading sort keys of a row behind which no change can matter. Empty if any can. */
  public List<Object> horizon() {
    return List.of();
  }

  /** The rows that it holds one by one. */
  List<Line> lines() {
    return List.of();
  }

  /**
   * Takes a residual query's rows for its own in that slice.
   *
   * @param slice tests the values of the anchors
   * @param ordered the slice holds all its {@link #lines}, so PostgreSQL has put the others among
   *     them
   */
  abstract Sheet merged(
      Found residual, java.util.function.Predicate<List<Object>> slice, boolean ordered);

  final long requireSmall(long bytes) {
    if (bytes > frame.maxBytes()) {
      throw new Found.TooLarge();
    }
    return bytes;
  }
}
