package dev.transparentcache.internal.orm;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata;
import org.hibernate.type.descriptor.java.MutabilityPlan;
import org.jspecify.annotations.Nullable;

/** One way of reading a statement's rows, and what all its results share. Compared by identity. */
final class Layout {
  /** What Hibernate learnt from the result set's metadata, if it looked. */
  private volatile @Nullable Object metadata;

  private volatile List<MutabilityPlan<Object>> copiers = List.of();

  /** Rows with a value that a caller could change. */
  private record MutableRows(List<Object> rows) implements Serializable {}

  /** The value to store: the rows and their count, as Hibernate reads them. */
  Object pack(RowCapture capture, List<?> offered) {
    List<Object> rows = capture.rows();
    boolean hasMetadata = !offered.isEmpty() && offered.get(0) instanceof JdbcValuesMetadata;
    if (hasMetadata && metadata == null) {
      metadata = offered.get(0);
    }
    if (!offered.isEmpty()) {
      rows.add(offered.get(offered.size() - 1));
    }
    if (!capture.hasMutableValues()) {
      return rows;
    }
    copiers = capture.copiers();
    return new MutableRows(rows);
  }

  List<?> unpack(Object stored) {
    Object header = metadata;
    if (header == null && stored instanceof List<?> rows) {
      return rows;
    }
    List<Object> unpacked = new ArrayList<>();
    if (header != null) {
      unpacked.add(header);
    }
    if (stored instanceof MutableRows mutable) {
      mutable
          .rows()
          .forEach(row -> unpacked.add(row instanceof Object[] values ? copy(values) : row));
    } else {
      unpacked.addAll((List<?>) stored);
    }
    return unpacked;
  }

  private @Nullable Object[] copy(Object[] row) {
    List<MutabilityPlan<Object>> plans = copiers;
    @Nullable Object[] copy = new Object[row.length];
    for (int i = 0; i < row.length; i++) {
      copy[i] = Copies.of(row[i], plans.get(i));
    }
    return copy;
  }
}
