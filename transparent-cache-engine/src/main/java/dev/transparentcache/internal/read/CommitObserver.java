package dev.transparentcache.internal.read;

import dev.transparentcache.internal.feed.Drains;
import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.sql.Effect;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Keeps the promise for commits made through this factory. */
public final class CommitObserver implements ConnectionEvents {
  private final Effects effects;
  private final Lease lease;
  private final Drains drains;
  private final FeedStatus status;
  private final Contexts contexts;
  private final Gate gate;

  /** Runs on the thread that commits a write. */
  private final Runnable onCommit;

  public CommitObserver(
      Effects effects,
      Lease lease,
      Drains drains,
      FeedStatus status,
      Contexts contexts,
      Gate gate,
      Runnable onCommit) {
    this.onCommit = onCommit;
    this.effects = effects;
    this.lease = lease;
    this.drains = drains;
    this.status = status;
    this.contexts = contexts;
    this.gate = gate;
  }

  @Override
  public Effect effectOf(String sql) {
    return effects.of(sql);
  }

  @Override
  public boolean isPredictable(Object tenant) {
    SessionContext context = contexts.assumed(tenant);
    return status.problem() == null && context != null && context.isOrdinary();
  }

  @Override
  public void commitBegins() {
    onCommit.run();
    lease.commitBegins();
  }

  /**
   * Drains now if other threads are getting hits, so that they need not wait; otherwise the next
   * hit does.
   */
  @Override
  public void commitEnded(@Nullable ObservedConnection idle, boolean altered) {
    long now = Ticks.now();
    Lease.Need need = new Lease.Need(now, altered ? now : -1);
    boolean met = false;
    try {
      met =
          idle != null
              && gate.takeOthersServed(now)
              && status.problem() == null
              && contexts.canDrainOn(idle)
              && drain(need, idle.link());
    } catch (SQLException e) {
      status.noteFailure(e);
    } catch (RuntimeException e) {
      Logging.fault("draining after a commit", e);
    } finally {
      if (!met) {
        lease.revoke(need);
      }
      lease.commitEnds();
    }
  }

  @Override
  public void returningChanged(ObservedConnection connection) {
    contexts.noteReturn(connection);
  }

  @SuppressWarnings("ThreadPriorityCheck") // nothing depends on what the scheduler does
  private boolean drain(Lease.Need need, Link link) throws SQLException {
    // Free on an idle machine. On a busy one it lets other commits end, which then share the drain.
    Thread.yield();
    return drains.on(link, need);
  }
}
