package dev.transparentcache.internal.store;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.report.EvictionCause;
import org.jspecify.annotations.Nullable;

/** What an entry was filled by. */
public interface Origin {
  /** Whether the definitions that its signatures were derived from still hold. */
  boolean isCurrent();

  void added();

  void removed(StoredEntry entry, EvictionCause cause, @Nullable Relation table);
}
