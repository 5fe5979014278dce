package dev.transparentcache.internal.read;

import dev.transparentcache.internal.feed.Drains;
import dev.transparentcache.internal.feed.FeedSchedule;
import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.index.Exposure;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.plan.Refusals;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether an entry may be served to a caller now. */
public final class Gate {

  private static final long HANDOFF_WAIT = Ticks.ofMillis(50);

  private final Lease lease;
  private final Drains drains;
  private final FeedSchedule schedule;
  private final FeedStatus status;
  private final Contexts contexts;
  private final Fills fills;

  public Gate(
      Lease lease,
      Drains drains,
      FeedSchedule schedule,
      FeedStatus status,
      Contexts contexts,
      Fills fills) {
    this.fills = fills;
    this.lease = lease;
    this.drains = drains;
    this.schedule = schedule;
    this.status = status;
    this.contexts = contexts;
  }

  /**
   * The rows under the key, or null if there are none. The key's context must be the caller's.
   *
   * @throws Uncacheable if there are some, but they cannot be shown to be right for this caller
   */
  public @Nullable ResultRows serve(EntryStore store, RowsKey key, Caller caller, Select select)
      throws SQLException {
    StoredEntry entry = store.find(key);
    ResultRows rows = entry == null ? null : rowsOf(entry, caller, select);
    return rows != null && entry instanceof KeptEntry kept ? rehearsed(kept, rows, select) : rows;
  }

  /** As {@link #serve}, for a select that need not be the entry's own. */
  @Nullable ResultRows rowsOf(StoredEntry entry, Caller caller, Select select) throws SQLException {
    WatchedPlan plan = (WatchedPlan) entry.origin();
    // The session may have just read a reference to the row that the entry says is missing.
    admit(plan, caller, entry.deniesAnEntity() ? caller.seen() : 0, new Exposure(entry));
    ResultRows rows = plan.isCurrent() ? entry.store().rowsOf(entry) : null;
    if (rows != null && entry instanceof KeptEntry kept) {
      rows = Renewal.rowsOf(kept, fills, entry.store().flights(), caller, select);
    }
    if (rows != null) {
      caller.saw(entry.filledAt());
    }
    return rows;
  }

  /**
   * Returns once a live entry of the plan, which only the writes that pass the test can change, may
   * be served to the caller, and a drain has begun after the given moment. Otherwise it throws
   * {@link Uncacheable}.
   */
  void admit(
      WatchedPlan plan,
      Caller caller,
      long drainAfter,
      java.util.function.Predicate<RowWrite> concerns)
      throws SQLException {
    long now = Ticks.now();
    ObservedConnection connection = caller.connection();
    if (connection != null) {
      plan.requireUnshadowed(connection);
      if (connection.hasWritten()
          && (!contexts.canDrainOn(connection) || connection.mayHaveWritten(plan.tables()))) {
        throw Refusals.WRITTEN;
      }
    }
    // A write leaves no row in the log if its table has just been unwatched, which a drain finds.
    long wroteAt = connection != null && connection.hasWritten() ? connection.lastLock() : 0;
    long freshAfter = Math.max(Math.max(caller.freshAfter(), wroteAt), drainAfter);
    Lease.Need need = lease.forRead(now, caller.seen(), freshAfter, plan.plannedAt(), concerns);
    boolean leased =
        lease.satisfies(need)
            || renewElsewhere(need, freshAfter, connection)
            || renew(need, caller, plan);
    // Woken any sooner, an idle timer would take the drain and leave this reader waiting for it.
    schedule.noteRead(now);
    if (!leased) {
      throw new Uncacheable("the change log could not be read in time");
    }
  }

  /** Whether the plan's definitions are as recent as a hit needs them. */
  public boolean confirms(WatchedPlan plan, Caller caller) throws SQLException {
    Lease.Need need = lease.forDefinitions(Ticks.now(), plan.plannedAt());
    return (lease.satisfies(need) || renew(need, caller, plan)) && plan.isCurrent();
  }

  /** Returns once those of the entries that are still live may be served together. */
  public void admitAll(List<StoredEntry> entries, Caller caller) throws SQLException {
    Set<WatchedPlan> admitted = new HashSet<>();
    for (StoredEntry entry : entries) {
      WatchedPlan plan = (WatchedPlan) entry.origin();
      if (admitted.add(plan) || entry.deniesAnEntity()) {
        plan.noteUse();
        plan.insist();
        admit(plan, caller, entry.deniesAnEntity() ? caller.seen() : 0, plan::reads);
      }
      plan.noteHit();
    }
  }

  /**
   * Whether the entries have heard of this factory's commits, and of all that returned more than so
   * long ago. The background thread drains if need be.
   */
  public boolean catchUp(long maxAge) {
    Lease.Need need = lease.within(Ticks.now(), maxAge);
    return status.problem() == null
        && (lease.satisfies(need) || drains.inBackground(need, Drains.MAX_WAIT));
  }

  /** Whether a new session without a tenant would be served this entry now. */
  public boolean wouldServe(EntryStore store, StoredEntry entry) {
    WatchedPlan plan = (WatchedPlan) entry.origin();
    Lease.Need need = lease.forRead(Ticks.now(), 0, 0, plan.plannedAt(), new Exposure(entry));
    return status.problem() == null
        && plan.context().equals(contexts.usual())
        && (lease.satisfies(need) || drains.inBackground(need, Drains.MAX_WAIT))
        && !entry.isBehind()
        && store.holds(entry);
  }

  /** Whether the entry under the key is as good as one that is filled now. */
  public boolean isAsGoodAsNew(EntryStore store, RowsKey key) {
    StoredEntry entry = store.find(key);
    return entry != null
        && lease.satisfies(lease.forRead(Ticks.now(), 0, 0, 0, new Exposure(entry)))
        && store.holds(entry);
  }

  /** The application knows of a change: no hit is served until the log has been read again. */
  public void distrust() {
    lease.revoke(new Lease.Need(Ticks.now(), -1));
  }

  private static @Nullable ResultRows rehearsed(KeptEntry entry, ResultRows rows, Select select) {
    try {
      entry.rehearse(
          rows,
          () -> {
            select.rehearse(rows);
            select.firstToRead(entry);
          });
      return rows;
    } catch (Uncacheable e) {
      ((WatchedPlan) entry.origin()).shape().activity().notKeptCurrent(e.reason());
      entry.evict(EvictionCause.ROW_CHANGED);
      return null;
    }
  }

  /**
   * A lease that has only run out is renewed by the background thread if that is quick, so that a
   * sparse reader takes no connection and holds none for the rest of its request.
   */
  private boolean renewElsewhere(
      Lease.Need need, long freshAfter, @Nullable ObservedConnection connection) {
    return schedule.renewsLeases()
        && freshAfter == 0
        && (connection == null || !connection.isTaken())
        && !lease.isRevoked()
        && drains.inBackground(need, HANDOFF_WAIT);
  }

  /**
   * Drains on the connection that the query would otherwise run on, so a full pool cannot block it.
   */
  private boolean renew(Lease.Need need, Caller caller, WatchedPlan plan) throws SQLException {
    ObservedConnection connection = caller.connect();
    long start = Ticks.now();
    try {
      return contexts.canDrainOn(connection)
          ? drains.on(connection.link(), need)
          : drains.inBackground(need, Drains.MAX_WAIT);
    } catch (SQLException e) {
      if (connection.open().isClosed()) {
        throw new BrokenConnection(e);
      }
      return false;
    } finally {
      plan.noteSpent(Ticks.now() - start);
    }
  }
}
