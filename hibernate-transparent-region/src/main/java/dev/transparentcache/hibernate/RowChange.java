package dev.transparentcache.hibernate;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One step that keeps a subscriber's list equal to a query's result. Apply the steps in order; each
 * place is one in the list as the earlier steps have left it.
 *
 * @param index where the row is afterwards, or for a removal where it was; -1 for a reset
 * @param from where a moved row is taken out before it is put in at {@code index}; otherwise -1
 * @param row null only for a reset
 */
public record RowChange<T>(Kind kind, int index, int from, @Nullable T row) {
  /** What happened. */
  public enum Kind {
    /** Start again with an empty list. Every row of the result follows as added. */
    RESET,
    ADDED,
    CHANGED,
    MOVED,
    REMOVED
  }

  /** Applies this step to the subscriber's list. */
  public void applyTo(List<T> rows) {
    switch (kind) {
      case RESET -> rows.clear();
      case ADDED -> rows.add(index, Objects.requireNonNull(row));
      case CHANGED -> rows.set(index, Objects.requireNonNull(row));
      case MOVED -> rows.add(index, rows.remove(from));
      case REMOVED -> rows.remove(index);
    }
  }
}
