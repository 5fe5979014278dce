package dev.transparentcache.internal.store;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The key of a value in Ehcache. Each entry has its own, so a late removal cannot hit a newer
 * value, and query keys need not be serializable.
 */
public final class Ticket implements Serializable {
  private static final long serialVersionUID = 1;

  /** Tells this store's values from others in a shared or persistent cache. */
  private final long store;

  private final long id;

  /** Null in a copy that a serializing tier has made. */
  private final transient @Nullable StoredEntry entry;

  Ticket(long store, StoredEntry entry) {
    this.store = store;
    this.id = entry.id();
    this.entry = entry;
  }

  @Nullable StoredEntry entry() {
    return entry;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ticket ticket && id == ticket.id && store == ticket.store;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(id * 0x9E3779B97F4A7C15L);
  }
}
