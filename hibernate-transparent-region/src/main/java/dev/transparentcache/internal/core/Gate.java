package dev.transparentcache.internal.core;

import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import org.hibernate.exception.JDBCConnectionException;
import org.jspecify.annotations.Nullable;

/** Decides whether an entry may be served to a caller now. */
public final class Gate {
  private static final long NOBODY = -1;
  private static final long SEVERAL = -2;

  /** Commits come in bursts, with no hit between them even while hits are frequent. */
  private static final long BURST = Ticks.ofMillis(2);

  private final Engine engine;

  /** Who was served since the last commit: a thread's id, or one of these. Its updates race. */
  private volatile long served = NOBODY;

  /** When a commit last found that other threads had been served. */
  private volatile long othersServedAt;

  Gate(Engine engine) {
    this.engine = engine;
  }

  /**
   * Throws {@link Uncacheable} if the cache, or the caller's connection, is in no state to be used.
   */
  public SessionContext contextOf(Caller caller) throws SQLException {
    String problem = engine.problem();
    if (problem != null) {
      throw new Uncacheable("the cache is not working: " + problem);
    }
    return engine.contexts().of(caller);
  }

  /**
   * The value, or null if the entry has died. The caller's context must be the entry's.
   *
   * @throws Uncacheable if the entry lives but cannot be shown to be right for this caller
   */
  public @Nullable Object serve(EntryStore store, StoredEntry entry, Caller caller)
      throws SQLException {
    long now = Ticks.now();
    WatchedPlan plan = (WatchedPlan) entry.origin();
    ObservedConnection connection = caller.connection();
    if (connection != null) {
      plan.requireUnshadowed(connection);
      if (connection.hasWritten()
          && (!engine.contexts().canDrainOn(connection)
              || connection.mayHaveWritten(plan.tables()))) {
        throw Fill.WRITTEN;
      }
    }
    Lease.Need need = engine.lease().forRead(now, caller.seen(), plan.plannedAt());
    boolean leased = engine.lease().satisfies(need) || renew(need, caller);
    // Woken any sooner, an idle timer would take the drain and leave this reader waiting for it.
    engine.worker().noteRead(now);
    if (!leased) {
      throw new Uncacheable("the change log could not be read in time");
    }
    Object value = plan.isCurrent() ? store.valueOf(entry) : null;
    if (value != null) {
      caller.saw(entry.filledAt());
      noteServed();
    }
    return value;
  }

  /** Whether a hit would need no drain now. */
  public boolean isLeased() {
    return engine.lease().satisfies(engine.lease().forRead(Ticks.now(), 0, 0));
  }

  /** A hint at whether other threads would have to wait for a drain that this one leaves undone. */
  boolean takeOthersServed(long now) {
    long who = served;
    served = NOBODY;
    if (who != NOBODY && who != Thread.currentThread().getId()) {
      othersServedAt = now;
    }
    return now - othersServedAt < BURST;
  }

  private void noteServed() {
    long who = served;
    long self = Thread.currentThread().getId();
    if (who != SEVERAL && who != self) {
      served = who == NOBODY ? self : SEVERAL;
    }
  }

  /**
   * Drains on the connection that the query would otherwise run on, so a full pool cannot block it.
   */
  private boolean renew(Lease.Need need, Caller caller) throws SQLException {
    ObservedConnection connection = caller.connect();
    if (!engine.contexts().canDrainOn(connection)) {
      return engine.drainInBackground(need, Engine.MAX_DRAIN_WAIT);
    }
    try {
      return engine.feed().meet(need, connection.link(), Engine.MAX_DRAIN_WAIT);
    } catch (SQLException e) {
      engine.worker().noteFailure(e);
      if (connection.open().isClosed()) {
        // The query would have met the same broken connection.
        throw new JDBCConnectionException("The connection to the database is broken", e);
      }
      return false;
    }
  }
}
