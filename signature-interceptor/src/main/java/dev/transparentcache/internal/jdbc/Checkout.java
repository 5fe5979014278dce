package dev.transparentcache.internal.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes a connection from its pool no sooner than it is needed. Until then it stands in for the
 * calls that begin and end a transaction, so one that is served from the cache takes none.
 */
public final class Checkout {
  /** What {@link #answer} returns for a call that only a real connection can take. */
  static final Object NEEDS_CONNECTION = new Object();

  private final ObservedConnection.Action opener;
  private final PoolDefaults defaults;

  /** What the caller has been told that the connection came with. */
  private final PoolDefaults.@Nullable Modes assumed;

  private @Nullable Connection physical;
  private boolean ready;
  private boolean autoCommit;
  private boolean readOnly;

  /** With {@code mayWait}, the connection is known to come at READ COMMITTED. */
  public Checkout(ObservedConnection.Action opener, PoolDefaults defaults, boolean mayWait) {
    this.opener = opener;
    this.defaults = defaults;
    PoolDefaults.Modes modes = mayWait ? defaults.modes() : null;
    this.assumed = modes;
    this.autoCommit = modes != null && modes.autoCommit();
    this.readOnly = modes != null && modes.readOnly();
  }

  public boolean canWait() {
    return assumed != null;
  }

  /** Null while none has been taken. */
  @Nullable Connection physical() {
    return physical;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  void noteReadOnly(boolean now) {
    readOnly = now;
  }

  Connection open() throws SQLException {
    Connection connection =
        physical != null ? physical : (Connection) ObservedConnection.Action.sql(opener);
    physical = connection;
    if (!ready) {
      PoolDefaults.Modes found = defaults.learnFrom(connection);
      if (assumed == null) {
        readOnly = found.readOnly();
      } else {
        if (readOnly != found.readOnly() && readOnly != assumed.readOnly()) {
          connection.setReadOnly(readOnly);
        }
        if (autoCommit != found.autoCommit()) {
          connection.setAutoCommit(autoCommit);
        }
      }
      ready = true;
    }
    return connection;
  }

  @Nullable Object answer(String method, @Nullable Object @Nullable [] arguments) {
    if (physical != null) {
      return NEEDS_CONNECTION;
    }
    switch (method) {
      case "setAutoCommit" ->
          autoCommit = Boolean.TRUE.equals(Objects.requireNonNull(arguments)[0]);
      case "setReadOnly" -> readOnly = Boolean.TRUE.equals(Objects.requireNonNull(arguments)[0]);
      case "commit", "rollback" -> {
        // Under auto-commit the driver has an error to report, and a savepoint is the driver's.
        return autoCommit || arguments != null ? NEEDS_CONNECTION : null;
      }
      default -> {
        return switch (method) {
          case "getAutoCommit" -> autoCommit;
          case "isReadOnly" -> readOnly;
          case "isClosed" -> false;
          case "getTransactionIsolation" -> Connection.TRANSACTION_READ_COMMITTED;
          case "getWarnings", "clearWarnings" -> null;
          default -> NEEDS_CONNECTION;
        };
      }
    }
    return null;
  }
}
