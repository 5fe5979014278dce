package dev.transparentcache.internal.store;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.report.EvictionCause;
import org.jspecify.annotations.Nullable;

/** What an entry was filled by. */
public interface Origin {
  /** Whether the definitions that its signatures were derived from still hold. */
  boolean isCurrent();

  /**
   * Returns its own size in bytes if this is its first entry, which keeps it alive; otherwise 0.
   */
  long added();

  /** Returns its own size in bytes if that was its last entry; otherwise 0. */
  long removed(StoredEntry entry, EvictionCause cause, @Nullable Relation table);
}
