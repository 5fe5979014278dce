package dev.transparentcache.internal.feed;

import java.sql.Connection;
import java.sql.SQLException;

/** Lends the background thread a connection of the application's pool. It keeps none. */
public interface Connections {
  /** Work on a connection. */
  interface Work {
    void run(Connection connection) throws SQLException;
  }

  void borrow(Work work) throws SQLException;
}
