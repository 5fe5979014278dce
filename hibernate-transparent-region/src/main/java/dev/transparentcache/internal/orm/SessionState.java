package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Caller;
import dev.transparentcache.internal.core.Contexts;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.jspecify.annotations.Nullable;

/** What the cache keeps for one session. Hibernate makes one with each. */
public final class SessionState implements CacheTransactionSynchronization, Caller {
  private final SharedSessionContractImplementor session;
  private final boolean tenantConnections;
  private long seen;

  /** The select that is running innermost, if the cache has a part in it. */
  private @Nullable Frame frame;

  private int depth;

  public SessionState(SharedSessionContractImplementor session, boolean tenantConnections) {
    this.session = session;
    this.tenantConnections = tenantConnections;
  }

  static @Nullable SessionState of(@Nullable SharedSessionContractImplementor session) {
    return session != null
            && session.getCacheTransactionSynchronization() instanceof SessionState state
        ? state
        : null;
  }

  static @Nullable Frame frameOf(@Nullable SharedSessionContractImplementor session) {
    SessionState state = of(session);
    return state == null ? null : state.frame;
  }

  SharedSessionContractImplementor session() {
    return session;
  }

  boolean isInSelect() {
    return depth > 0;
  }

  /** Returns the frame to restore on leaving. */
  @Nullable Frame enter(@Nullable Frame inner) {
    Frame outer = frame;
    frame = inner;
    depth++;
    return outer;
  }

  void leave(@Nullable Frame outer) {
    frame = outer;
    depth--;
  }

  @Override
  public @Nullable ObservedConnection connection() {
    LogicalConnectionImplementor logical = session.getJdbcCoordinator().getLogicalConnection();
    if (!logical.isPhysicallyConnected()) {
      return null;
    }
    ObservedConnection connection = observed(logical);
    saw(connection.lastExecution());
    return connection;
  }

  @Override
  public ObservedConnection connect() {
    ObservedConnection connection = observed(session.getJdbcCoordinator().getLogicalConnection());
    try {
      connection.open();
    } catch (SQLException e) {
      throw session
          .getJdbcServices()
          .getSqlExceptionHelper()
          .convert(e, "Unable to acquire JDBC Connection");
    }
    return connection;
  }

  @Override
  public Object connectionTenant() {
    Object tenant = tenantConnections ? session.getTenantIdentifierValue() : null;
    return tenant == null ? Contexts.NO_TENANT : tenant;
  }

  @Override
  public long seen() {
    return seen;
  }

  @Override
  public void saw(long moment) {
    seen = Math.max(seen, moment);
  }

  /**
   * Hibernate uses it only for the table timestamps and soft locks that this cache does without.
   */
  @Override
  public long getCachingTimestamp() {
    return 0;
  }

  @Override
  public void transactionJoined() {}

  /** The last chance to learn of what {@code doWork} has read, before the connection goes back. */
  @Override
  public void transactionCompleting() {
    LogicalConnectionImplementor logical = session.getJdbcCoordinator().getLogicalConnection();
    ObservedConnection connection =
        logical.isPhysicallyConnected()
            ? ObservedConnection.of(logical.getPhysicalConnection())
            : null;
    if (connection != null) {
      saw(connection.lastExecution());
    }
  }

  @Override
  public void transactionCompleted(boolean successful) {
    if (!successful) {
      saw(Ticks.now());
    }
  }

  private static ObservedConnection observed(LogicalConnectionImplementor logical) {
    ObservedConnection connection = ObservedConnection.of(logical.getPhysicalConnection());
    if (connection == null) {
      throw new Uncacheable("its session was given a connection that the cache does not observe");
    }
    return connection;
  }
}
