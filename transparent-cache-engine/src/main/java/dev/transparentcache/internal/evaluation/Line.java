package dev.transparentcache.internal.evaluation;

import dev.transparentcache.internal.rows.Sizes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row, with the values of its recipe's notes as {@code Values} has them. It is never changed.
 *
 * @param cells one for each slot of the {@code Reading}
 */
@SuppressWarnings("ArrayRecordComponent") // never changed
public record Line(@Nullable Object[] cells, List<Object> notes, long bytes) {
  private static final int OVERHEAD = 80;

  public static Line of(@Nullable Object[] cells, List<Object> notes) {
    // The cells are in the sheet's result too.
    return new Line(cells, notes, OVERHEAD + Sizes.of(cells) + 4L * cells.length + Sizes.of(notes));
  }

  /** With other cells in these slots. Weighing all cells again would take longer than the patch. */
  public Line with(@Nullable Object[] changed, int[] slots) {
    long weight = bytes;
    for (int slot : slots) {
      weight += Sizes.of(changed[slot]) - Sizes.of(cells[slot]);
    }
    return new Line(changed, notes, weight);
  }

  public List<Object> notesAt(int[] places) {
    List<Object> picked = new ArrayList<>(places.length);
    for (int place : places) {
      picked.add(notes.get(place));
    }
    return picked;
  }
}
