package dev.transparentcache.internal.read;

import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.jdbc.ConnectionEvents;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.sql.Effect;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps the promise for commits made through this factory. */
public final class CommitObserver implements ConnectionEvents {
  private final Effects effects;
  private final Lease lease;

  private final FeedStatus status;
  private final Contexts contexts;

  /** Runs on the thread that commits a write. */
  private final Runnable onCommit;

  public CommitObserver(
      Effects effects, Lease lease, FeedStatus status, Contexts contexts, Runnable onCommit) {

    this.onCommit = onCommit;
    this.effects = effects;
    this.lease = lease;

    this.status = status;
    this.contexts = contexts;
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
  public boolean wantsWrittenValues() {
    return lease.wantsForecasts();
  }

  @Override
  public Commit commitBegins(@Nullable List<RowWrite> writes) {
    onCommit.run();
    return lease.beginCommit(writes);
  }

  @Override
  public void returningChanged(ObservedConnection connection) {
    contexts.noteReturn(connection);
  }
}
