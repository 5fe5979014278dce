package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An update signature: one row's images, or none if the whole table changed.
 *
 * @param xid the writing transaction, or {@link #ANY_TRANSACTION}
 * @param rowLayout the hash of the table's columns that the capture function was generated for
 * @param changed attribute numbers for an update; null for an insert or delete
 */
public record Change(
    long xid,
    long table,
    long rowLayout,
    @Nullable BitSet changed,
    @Nullable Image before,
    @Nullable Image after) {
  /** An id that no snapshot sees. */
  public static final long ANY_TRANSACTION = Long.MAX_VALUE;

  /** Whether the images say what happened to a table of this definition. */
  public boolean describesRowOf(Relation relation) {
    return rowLayout == relation.rowLayout() && (before != null || after != null);
  }

  public boolean touches(BitSet columns) {
    return changed == null || changed.intersects(columns);
  }

  /** About what it takes in memory. */
  public int bytes() {
    return 160 + (before == null ? 0 : before.bytes()) + (after == null ? 0 : after.bytes());
  }

  /** The distinct images. */
  public List<Image> images() {
    if (before == null) {
      return after == null ? List.of() : List.of(after);
    }
    return after == null || after.hasValuesOf(before) ? List.of(before) : List.of(before, after);
  }

  /** Reads a {@code transparent_cache.report} of kind I, U, D or *. */
  static Change read(char kind, ResultSet report) throws SQLException {
    String xidText = report.getString(2);
    long xid = xidText == null ? ANY_TRANSACTION : Long.parseLong(xidText);
    if (kind == '*') {
      return new Change(xid, report.getLong(3), 0, null, null, null);
    }
    BitSet changed = null;
    if (kind == 'U') {
      changed = new BitSet();
      for (int column : numbers(report, 5)) {
        changed.set(column);
      }
    }
    int[] columns = numbers(report, 6);
    Object[] before = Link.array(report, 7);
    Object[] after = Link.array(report, 8);
    return new Change(
        xid,
        report.getLong(3),
        report.getLong(4),
        changed,
        before == null ? null : new Image(columns, before),
        after == null ? null : new Image(columns, after));
  }

  private static int[] numbers(ResultSet report, int column) throws SQLException {
    Object[] boxed = Objects.requireNonNull(Link.array(report, column));
    int[] numbers = new int[boxed.length];
    for (int i = 0; i < boxed.length; i++) {
      numbers[i] = ((Number) boxed[i]).intValue();
    }
    return numbers;
  }
}
