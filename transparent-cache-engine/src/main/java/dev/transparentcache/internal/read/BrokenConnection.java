package dev.transparentcache.internal.read;

import java.sql.SQLException;

/** The caller's connection broke under the cache's statement, as it would have under the query. */
public final class BrokenConnection extends SQLException {
  private static final long serialVersionUID = 1;

  BrokenConnection(SQLException cause) {
    super(cause.getMessage(), cause.getSQLState(), cause);
  }
}
