package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.sql.Effect;

/** What the cache learns from a connection. No method throws. */
public interface ConnectionEvents {
  Effect effectOf(String sql);

  /** Whether the tenant's next connection is known to be as the others, whenever it is taken. */
  boolean isPredictable(Object tenant);

  /** Writes may become visible from now on. Always followed by {@link #commitEnded}. */
  void commitBegins();

  /** The writes may have been committed, even if an error was reported. */
  void commitEnded(boolean altered);

  /** A connection whose context may have been changed is about to go back to its pool. */
  void returningChanged(ObservedConnection connection);
}
