package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.sql.Effect;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the cache learns from a connection. No method throws. */
public interface ConnectionEvents {
  Effect effectOf(String sql);

  /** Whether the tenant's next connection is known to be as the others, whenever it is taken. */
  boolean isPredictable(Object tenant);

  /** Whether a write's bound values are of use to {@link #commitBegins}. */
  boolean wantsWrittenValues();

  /**
   * Writes may become visible from now on. The caller always ends the commit.
   *
   * @param writes all that the transaction's statements name; null if that is not known
   */
  Commit commitBegins(@Nullable List<RowWrite> writes);

  /** One that is under way. */
  interface Commit {
    /** The writes may have been committed, even if an error was reported. */
    void ended(boolean altered);
  }

  /** A connection whose context may have been changed is about to go back to its pool. */
  void returningChanged(ObservedConnection connection);
}
