package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.StoredEntry;
import org.jspecify.annotations.Nullable;

/**
 * An entry's rows as they were found. Nothing says yet that they may be served.
 *
 * @param shownAt a drain that begins after this moment has caught up with them
 */
public record Part(StoredEntry entry, ResultRows rows, long shownAt) {
  /** Where parts come from. */
  public interface Source {
    /** Null if the entry has ended, or the select may not use it. */
    @Nullable Part of(StoredEntry entry);
  }
}
