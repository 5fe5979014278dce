package dev.transparentcache.internal.read;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.maintenance.Found;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Why a patch, or a statement of the cache's own, gave no result. */
public final class Setbacks {
  private Setbacks() {}

  /**
   * In plain words. A broken connection is thrown instead, since the select would have failed too.
   */
  public static String reason(Exception failure, @Nullable ObservedConnection connection)
      throws SQLException {
    if (failure instanceof Uncacheable known) {
      return known.reason();
    } else if (failure instanceof Inexact inexact) {
      return inexact.reason();
    } else if (failure instanceof Found.TooLarge) {
      return "what it takes to keep it current is too large, as for "
          + Settings.PREFIX
          + "max_result_size";
    } else if (failure instanceof SQLException refused) {
      if (connection != null && (connection.open().isClosed() || connection.link().isClosed())) {
        throw new BrokenConnection(refused);
      }
      // The select's own errors come here too, and their messages may quote its values.
      return "the cache's form of it failed with SQL state " + refused.getSQLState();
    }
    Logging.fault("keeping a result current", failure);
    return "the cache failed on it; see the log";
  }
}
