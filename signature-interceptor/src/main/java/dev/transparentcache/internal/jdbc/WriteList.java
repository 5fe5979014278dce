package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.match.RowWrite;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The writes of one transaction or batch, in bounded space. */
final class WriteList {
  /** Past this many, a write stands for its whole table. */
  private static final int MAX_PRECISE = 8;

  private static final int MAX_SIZE = 24;

  private @Nullable List<RowWrite> rows = new ArrayList<>(0);

  /** Null if anything may have been written. */
  @Nullable List<RowWrite> rows() {
    return rows == null ? null : List.copyOf(rows);
  }

  /** Null stands for anything. */
  void addAll(@Nullable List<RowWrite> writes) {
    if (writes == null) {
      rows = null;
    } else {
      writes.forEach(this::add);
    }
  }

  void add(RowWrite write) {
    if (rows == null) {
      return;
    } else if (rows.size() < MAX_PRECISE) {
      rows.add(write);
      return;
    }
    RowWrite wide = write.widened();
    if (rows.stream().noneMatch(known -> known.mutation().equals(wide.mutation()))) {
      rows.add(wide);
      rows = rows.size() > MAX_SIZE ? null : rows;
    }
  }
}
