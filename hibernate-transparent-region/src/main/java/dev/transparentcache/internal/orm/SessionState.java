package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.core.Caller;
import dev.transparentcache.internal.core.Contexts;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.Objects;
import org.hibernate.StatelessSession;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.jdbc.internal.EmptyStatementInspector;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.hibernate.resource.transaction.spi.TransactionObserver;
import org.jspecify.annotations.Nullable;

/** What the cache keeps for one session. Hibernate makes one with each. */
public final class SessionState implements CacheTransactionSynchronization, Caller {
  private final SharedSessionContractImplementor session;
  private final boolean tenantConnections;
  private final @Nullable ConnectionEvents events;
  private long seen;
  private boolean observesTransactions;
  private boolean commitsUnobserved;
  private boolean lastQueryOptedOut;

  /** The select that is running innermost, if the cache has a part in it. */
  private @Nullable Frame frame;

  private @Nullable Frame justEnded;
  private int depth;

  SessionState(
      SharedSessionContractImplementor session,
      boolean tenantConnections,
      @Nullable ConnectionEvents events) {
    this.events = events;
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

  @Nullable Frame frame() {
    return frame;
  }

  /** The latest select, if it has ended and empty collections may still come of it. */
  @Nullable Frame justEnded() {
    return justEnded;
  }

  void noteQuery(boolean optsOut) {
    lastQueryOptedOut = optsOut;
  }

  boolean lastQueryOptedOut() {
    return lastQueryOptedOut;
  }

  boolean isInSelect() {
    return depth > 0;
  }

  /** Returns the frame to restore on leaving. */
  @Nullable Frame enter(@Nullable Frame inner) {
    Frame outer = frame;
    frame = inner;
    justEnded = null;
    depth++;
    return outer;
  }

  void leave(@Nullable Frame outer) {
    justEnded = frame != null && frame.awaitsEmptyCollections() ? frame : null;
    frame = outer;
    depth--;
  }

  @Override
  public @Nullable ObservedConnection connection() {
    if (hasOwnInspector()) {
      throw new Uncacheable(
          "its session has a StatementInspector of its own, which a hit would skip");
    }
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

  /** Hibernate does not report the end of a stateless session's transaction by itself. */
  @Override
  public void transactionJoined() {
    if (session instanceof StatelessSession
        && !observesTransactions
        && session.getTransactionCoordinator() != null) {
      observesTransactions = true;
      session.getTransactionCoordinator().addObserver(new Completion());
    }
  }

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
    commitsUnobserved = connection == null && logical.isPhysicallyConnected();
  }

  @Override
  public void transactionCompleted(boolean successful) {
    if (!successful) {
      saw(Ticks.now());
    }
    if (commitsUnobserved && events != null) {
      // The application supplied the connection, so the transaction may have written anything.
      events.commitBegins();
      events.commitEnded(null, false);
    }
    commitsUnobserved = false;
  }

  /** What such an inspector does to one session's SQL says nothing of the next session's. */
  private boolean hasOwnInspector() {
    StatementInspector own =
        session
            .getJdbcCoordinator()
            .getJdbcSessionOwner()
            .getJdbcSessionContext()
            .getStatementInspector();
    StatementInspector shared =
        session.getFactory().getSessionFactoryOptions().getStatementInspector();
    return !Objects.requireNonNullElse(own, EmptyStatementInspector.INSTANCE)
        .equals(Objects.requireNonNullElse(shared, EmptyStatementInspector.INSTANCE));
  }

  private static ObservedConnection observed(LogicalConnectionImplementor logical) {
    ObservedConnection connection = ObservedConnection.of(logical.getPhysicalConnection());
    if (connection == null) {
      throw new Uncacheable("its session was given a connection that the cache does not observe");
    }
    return connection;
  }

  private final class Completion implements TransactionObserver {
    @Override
    public void afterBegin() {}

    @Override
    public void beforeCompletion() {
      transactionCompleting();
    }

    @Override
    public void afterCompletion(boolean successful, boolean delayed) {
      transactionCompleted(successful);
    }
  }
}
