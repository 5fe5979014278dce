package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.plan.Caller;
import java.sql.SQLException;
import java.util.List;

/** The sessions that a computation on this thread could use. */
public interface Callers extends AutoCloseable {
  /** Makes them. */
  interface Source {
    Callers ofThisThread();
  }

  /**
   * Whether it is an entity, a proxy of one, a lazy collection or a session, or changes with an
   * entity that they hold.
   */
  boolean isManaged(Object object);

  /** Those that are open, or else one that stands for a new session. */
  List<Caller> all();

  /**
   * Throws {@code Uncacheable} unless all have one scope, and would read what a new session reads.
   */
  Scope scope() throws SQLException;

  /** What they already hold counts as read, since no select will show its use. */
  void addHeld(Recording recording);

  /** Refuses the recording if any has changes that are not committed. */
  void checkUnchanged(Recording recording);

  @Override
  void close();
}
