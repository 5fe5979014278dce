package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Row;
import dev.transparentcache.internal.rows.Getter;
import org.jspecify.annotations.Nullable;

/** A row that is made of stored ones. */
interface CachedRow extends Row {
  /**
   * What the getter returned for the column, or {@code DriverCells.UNKNOWN} if it was not called.
   */
  @Nullable Object cell(int column, Getter getter);
}
