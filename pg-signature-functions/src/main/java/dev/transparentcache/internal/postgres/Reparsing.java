package dev.transparentcache.internal.postgres;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.postgresql.PGStatement;
import org.postgresql.core.BaseConnection;
import org.postgresql.jdbc.PgConnection;

/**
 * Keeps DDL from failing selects that are sent together. If it has outdated the prepared plan of a
 * single statement, the driver prepares that again where the connection has survived. For several
 * it throws, and HikariCP closes a connection on that error.
 */
final class Reparsing {
  private static final String HIKARI = "com.zaxxer.hikari.pool.HikariProxyConnection";

  private Reparsing() {}

  /**
   * Whether {@link #execute} may be used. Any other wrapper must see the call, and may hide
   * HikariCP.
   */
  static boolean suits(Connection connection, BaseConnection driver) throws SQLException {
    return connection instanceof PgConnection
        || (connection.getClass().getName().equals(HIKARI)
            && connection.unwrap(Connection.class).equals(driver));
  }

  /**
   * Returns as {@code execute} does. If the connection breaks, the pool learns that at the next
   * call on it.
   */
  static boolean execute(PreparedStatement statement, BaseConnection driver) throws SQLException {
    PreparedStatement bare = statement.unwrap(PreparedStatement.class);
    try {
      return bare.execute();
    } catch (SQLException e) {
      if (!driver.getQueryExecutor().willHealOnRetry(e)) {
        throw e;
      }
      return bare.execute();
    }
  }

  /** A statement that the server plans anew each time. */
  static PreparedStatement unprepared(String sql, Link.Preparer preparer) throws SQLException {
    // The driver would use a plan that it has for the same text, whatever the threshold.
    PreparedStatement statement = preparer.prepare(sql + " ");
    statement.unwrap(PGStatement.class).setPrepareThreshold(0);
    return statement;
  }
}
