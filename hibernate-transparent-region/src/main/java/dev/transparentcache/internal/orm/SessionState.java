package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.Recording;
import dev.transparentcache.internal.groups.Trail;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.SignatureInspector;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.web.WebRequests;
import java.sql.SQLException;
import org.hibernate.FlushMode;
import org.hibernate.StatelessSession;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.hibernate.resource.transaction.spi.TransactionObserver;
import org.jspecify.annotations.Nullable;

/** What the cache keeps for one session. Hibernate makes one with each. */
final class SessionState implements CacheTransactionSynchronization, Caller {
  private final SharedSessionContractImplementor session;
  private final boolean tenantConnections;
  private final boolean freshWriters;
  private final @Nullable ConnectionEvents events;
  private long seen;

  /** No earlier than the start of the open transaction, or 0. */
  private long transactionBegan;

  private long lastLock;

  private boolean readOnlyAtBegin;
  private boolean inspectorKnown;
  private @Nullable LogicalConnectionImplementor logical;

  /**
   * As of the outermost select, since a read-only query changes the default for the loads within.
   */
  private boolean readOnlyByDefault;

  private boolean observesTransactions;
  private boolean commitsUnobserved;
  private boolean lastQueryOptedOut;

  private int depth;
  private long threadId;
  private @Nullable Holdings holdings;

  /** It has written or rolled back since its holdings last heard. */
  private boolean wrote;

  private @Nullable Trail<SelectCall> trail;

  SessionState(
      SharedSessionContractImplementor session,
      boolean tenantConnections,
      boolean freshWriters,
      @Nullable ConnectionEvents events) {
    this.freshWriters = freshWriters;
    this.events = events;
    this.session = session;
    this.tenantConnections = tenantConnections;
    noteThread();
  }

  static @Nullable SessionState of(@Nullable SharedSessionContractImplementor session) {
    return session != null
            && session.getCacheTransactionSynchronization() instanceof SessionState state
        ? state
        : null;
  }

  SharedSessionContractImplementor session() {
    return session;
  }

  boolean isOpenOnThisThread() {
    return threadId == Thread.currentThread().getId() && !session.isClosed();
  }

  Holdings holdings() {
    if (holdings == null) {
      holdings = new Holdings(session);
    }
    catchUp();
    if (wrote) {
      holdings.noteWrite();
      wrote = false;
    }
    return holdings;
  }

  /** In its open transaction. */
  boolean hasWritten() {
    ObservedConnection connection = catchUp();
    return connection != null && connection.hasWritten();
  }

  private void noteThread() {
    long current = Thread.currentThread().getId();
    if (threadId != current) {
      threadId = current;
      OpenSessions.add(this);
    }
  }

  void noteQuery(boolean optsOut) {
    lastQueryOptedOut = optsOut;
  }

  boolean lastQueryOptedOut() {
    return lastQueryOptedOut;
  }

  Trail<SelectCall> trail() {
    if (trail == null) {
      trail = new Trail<>();
    }
    return trail;
  }

  boolean isTrailOpen() {
    return trail != null && trail.isOpen();
  }

  boolean isInNestedSelect() {
    return depth > 1;
  }

  /** With {@code writable}, it is a query that has been told not to be read-only. */
  void enterSelect(boolean writable) {
    if (depth++ == 0) {
      noteThread();
      if (Recording.isInUse()) {
        holdings().selectBegins();
      }
      // One read-only find sets the default too, for as long as it runs. Spring sets it after the
      // begin, along with the flush mode.
      readOnlyByDefault =
          !writable
              && isDefaultReadOnly()
              && (readOnlyAtBegin || session.getHibernateFlushMode() == FlushMode.MANUAL);
    }
  }

  void leaveSelect() {
    depth--;
  }

  /** Call it after a select has run, while the session may still hold its connection. */
  void sawDatabase() {
    saw(Ticks.now());
    catchUp();
  }

  @Override
  public @Nullable ObservedConnection connection() {
    if (!inspectorKnown
        && !(session
                .getJdbcCoordinator()
                .getJdbcSessionOwner()
                .getJdbcSessionContext()
                .getStatementInspector()
            instanceof SignatureInspector)) {
      throw new Uncacheable(
          "its session has a StatementInspector of its own, which a hit would skip");
    }
    inspectorKnown = true;
    ObservedConnection connection = catchUp();
    return connection == null && logical().isPhysicallyConnected() ? handle() : connection;
  }

  /** The session's connection, which need not have been taken from the pool yet. */
  ObservedConnection handle() {
    ObservedConnection connection = ObservedConnection.of(logical().getPhysicalConnection());
    if (connection == null) {
      throw new Uncacheable("its session was given a connection that the cache does not observe");
    }
    return connection;
  }

  @Override
  public ObservedConnection connect() {
    ObservedConnection connection = handle();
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
  public long freshAfter() {
    if (!freshWriters) {
      return 0;
    }
    ObservedConnection connection = catchUp();
    boolean mayWrite =
        !readOnlyByDefault
            && session.isTransactionInProgress()
            && (connection == null || !connection.isReadOnly());
    if (mayWrite && transactionBegan == 0) {
      // A session that joins another's transaction is not told when that began.
      transactionBegan = Ticks.now();
      observeIfStateless();
    }
    return Math.max(
        Math.max(mayWrite ? transactionBegan : 0, lastLock), WebRequests.writingSince());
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
  public void transactionJoined() {
    noteThread();
    transactionBegan = Ticks.now();
    readOnlyAtBegin = isDefaultReadOnly();
    observeIfStateless();
    ObservedConnection connection =
        freshWriters && !readOnlyAtBegin && session.getJdbcCoordinator() != null ? catchUp() : null;
    if (connection != null && !connection.isReadOnly()) {
      // It needs one even for a hit, and a DataSource may set that up by the thread's state as it
      // is now.
      connect();
    }
  }

  /** Hibernate does not report the end of a stateless session's transaction by itself. */
  private void observeIfStateless() {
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
    commitsUnobserved = catchUp() == null && logical().isPhysicallyConnected();
  }

  @Override
  public void transactionCompleted(boolean successful) {
    transactionBegan = 0;
    if (!successful) {
      wrote = true;
      Recording.refuseCurrent("it rolled a transaction back");
      saw(Ticks.now());
    }
    if (commitsUnobserved && events != null) {
      // The application supplied the connection, so the transaction may have written anything.
      events.commitBegins(null).ended(false);
    }
    commitsUnobserved = false;
  }

  /** Learns what the session's connection has done. Null if it holds none that is observed. */
  private @Nullable ObservedConnection catchUp() {
    ObservedConnection connection =
        logical().isPhysicallyConnected()
            ? ObservedConnection.of(logical().getPhysicalConnection())
            : null;
    if (connection != null) {
      saw(connection.lastExecution());
      wrote |= connection.takeWrote();
      lastLock = Math.max(lastLock, connection.lastLock());
    }
    return connection;
  }

  /** A session can join a transaction before it has its persistence context. */
  private boolean isDefaultReadOnly() {
    PersistenceContext loaded = session.getPersistenceContextInternal();
    return loaded != null && loaded.isDefaultReadOnly();
  }

  private LogicalConnectionImplementor logical() {
    if (logical == null) {
      logical = session.getJdbcCoordinator().getLogicalConnection();
    }
    return logical;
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
