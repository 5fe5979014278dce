package dev.transparentcache.internal.postgres;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.postgresql.PGStatement;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import org.postgresql.jdbc.PgStatement;

/**
 * Executes selects that are sent together. If DDL has outdated the prepared plan of a single
 * statement, the driver prepares it again where the connection has survived; for several it throws.
 */
final class Reparsing {
  private static final String HIKARI = "com.zaxxer.hikari.pool.HikariProxyPreparedStatement";

  private Reparsing() {}

  /** For a connection that can go on after an error. Returns as {@code execute} does. */
  static boolean execute(PreparedStatement statement, BaseConnection driver) throws SQLException {
    // HikariCP would close the connection on that error. Any other wrapper must see the call.
    PreparedStatement bare =
        statement.getClass().getName().equals(HIKARI)
            ? statement.unwrap(PreparedStatement.class)
            : statement;
    if (!(bare instanceof PgStatement)
        || !driver.getAutoCommit()
        || driver.getTransactionState() != TransactionState.IDLE) {
      statement.unwrap(PGStatement.class).setPrepareThreshold(0);
      return statement.execute();
    }
    try {
      return bare.execute();
    } catch (SQLException e) {
      // If the connection is broken, the pool learns that at the next call on it.
      if (!driver.getQueryExecutor().willHealOnRetry(e)) {
        throw e;
      }
      return bare.execute();
    }
  }
}
