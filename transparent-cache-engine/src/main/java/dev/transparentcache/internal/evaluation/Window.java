package dev.transparentcache.internal.evaluation;

import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a result that one execution asks for.
 *
 * @param limit negative if there is none
 */
public record Window(int offset, int limit) {
  public static final Window ALL = new Window(0, -1);

  private static final int MAX_END = 5000;
  private static final int FEWEST_SPARE = 8;
  private static final int MOST_SPARE = 50;

  /**
   * The select's own, or the one that is added to its text. Throws {@link Uncacheable} if it is
   * unfit.
   */
  public static Window of(Outline outline, Object[] values, Window added) {
    Window own =
        new Window(
            outline.offset() == null ? 0 : count(outline.offset(), values),
            outline.limit() == null ? -1 : count(outline.limit(), values));
    boolean hasOwn = outline.offset() != null || outline.limit() != null;
    Window window = hasOwn ? own : added;
    if ((hasOwn && !added.equals(ALL))
        || window.limit == 0
        || (long) window.offset + window.limit > MAX_END) {
      throw new Uncacheable("its page is empty, is limited twice, or ends after row " + MAX_END);
    }
    return window;
  }

  /**
   * The rows to keep, from the first of all to a few that can move up into the page. Negative for
   * all.
   */
  public int capacity() {
    return limit < 0 ? -1 : offset + limit + Math.min(Math.max(limit, FEWEST_SPARE), MOST_SPARE);
  }

  public ResultRows cut(List<Line> lines) {
    List<Line> shown =
        lines.subList(
            Math.min(offset, lines.size()),
            limit < 0 ? lines.size() : Math.min(offset + limit, lines.size()));
    int width = shown.isEmpty() ? 0 : shown.get(0).cells().length;
    @Nullable Object[] cells = new Object[width * shown.size()];
    for (int row = 0; row < shown.size(); row++) {
      System.arraycopy(shown.get(row).cells(), 0, cells, row * width, width);
    }
    return new ResultRows(cells, shown.size());
  }

  /** The window that a key's scope adds to a select's text. */
  public static Window addedBy(RowsKey key) {
    RowsKey.Scope scope = key.scope();
    return scope == null
        ? ALL
        : new Window(
            Objects.requireNonNullElse(scope.firstRow(), 0),
            Objects.requireNonNullElse(scope.maxRows(), -1));
  }

  private static int count(Operand operand, Object[] values) {
    int count = Arguments.count(operand, values);
    if (count < 0) {
      throw new Uncacheable("its row limit is no plain number");
    }
    return count;
  }
}
