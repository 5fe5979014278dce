package dev.transparentcache.internal.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * The modes in which one pool hands its connections out, for as long as they have all been alike.
 */
public final class PoolDefaults {
  private volatile @Nullable Modes modes;
  private volatile boolean varied;

  record Modes(boolean autoCommit, boolean readOnly) {}

  /** Null if the next connection's are not known. */
  @Nullable Modes modes() {
    return varied ? null : modes;
  }

  Modes learnFrom(Connection fresh) throws SQLException {
    Modes found = new Modes(fresh.getAutoCommit(), fresh.isReadOnly());
    Modes before = modes;
    if (before == null) {
      modes = found;
    } else if (!before.equals(found)) {
      varied = true;
    }
    return found;
  }
}
