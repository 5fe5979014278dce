package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.read.BrokenConnection;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.function.Consumer;
import org.hibernate.JDBCException;
import org.hibernate.exception.JDBCConnectionException;
import org.jspecify.annotations.Nullable;

/** Keeps the cache's own failures away from the application. */
final class Faults {
  private Faults() {}

  interface Attempt<T> {
    @Nullable T run() throws SQLException;
  }

  /** The attempt's result, or null after telling why there is none. */
  static <T> @Nullable T contain(String activity, Consumer<String> reasons, Attempt<T> attempt) {
    try {
      return attempt.run();
    } catch (SQLException | RuntimeException | LinkageError e) {
      reasons.accept(reasonFor(activity, e));
      return null;
    }
  }

  /**
   * Why the select runs uncached. A hit's own steps catch for themselves, since a call through
   * {@link Attempt} shows in its time.
   */
  static String reasonFor(String activity, Throwable fault) {
    if (fault instanceof Uncacheable refusal) {
      return refusal.reason();
    } else if (fault instanceof JDBCException noConnection) {
      // The query would have failed in the same way, and must not wait for the pool twice.
      throw noConnection;
    } else if (fault instanceof BrokenConnection broken) {
      throw new JDBCConnectionException("The connection to the database is broken", broken);
    }
    Logging.fault(activity, fault);
    return activity + " failed: " + Logging.describe(fault);
  }
}
