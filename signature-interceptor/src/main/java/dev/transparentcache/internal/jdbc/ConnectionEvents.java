package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.sql.Effect;
import org.jspecify.annotations.Nullable;

/** What the cache learns from a connection. No method throws. */
public interface ConnectionEvents {
  Effect effectOf(String sql);

  /** Whether the tenant's next connection is known to be as the others, whenever it is taken. */
  boolean isPredictable(Object tenant);

  /** Writes may become visible from now on. Always followed by {@link #commitEnded}. */
  void commitBegins();

  /**
   * The writes may have been committed, even if an error was reported.
   *
   * @param idle the connection, if it is free to run a drain
   */
  void commitEnded(@Nullable ObservedConnection idle, boolean altered);

  /** A connection whose context may have been changed is about to go back to its pool. */
  void returningChanged(ObservedConnection connection);
}
