package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.report.Logging;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whether the cache may serve and fill at present. Each change is logged once. */
public final class FeedStatus {
  private final FeedSchedule schedule;
  private final Runnable onRecovery;

  /** Why this cache will not work, whatever the database does. */
  private volatile @Nullable String stopped = "it is starting";

  private volatile @Nullable String fault = "it is starting";
  private volatile @Nullable SessionContext context;
  private volatile String driver = "";

  /** Used by the background thread alone. */
  private boolean warned;

  public FeedStatus(FeedSchedule schedule, Runnable onRecovery) {
    this.onRecovery = onRecovery;
    this.schedule = schedule;
  }

  /** Why nothing is served or filled, or null. */
  public @Nullable String problem() {
    String reason = stopped;
    return reason != null ? reason : fault;
  }

  public boolean isStopped() {
    return stopped != null;
  }

  public void start() {
    stopped = null;
  }

  public void stop(String reason) {
    stopped = reason;
  }

  /** Whether a connection in this context has the rights and the isolation to act for the feed. */
  public boolean canStandIn(SessionContext other) {
    SessionContext own = context;
    return own != null && other.isOrdinary() && own.sameUserAs(other);
  }

  /** A caller's drain failed: stop serving until the background thread has looked into it. */
  public void noteFailure(SQLException cause) {
    if (fault == null) {
      fault = Logging.describe(cause);
      schedule.wake();
    }
  }

  boolean isFaulty() {
    return fault != null;
  }

  /**
   * What the driver's settings add to the meaning of a select. It is known before the first drain.
   */
  public String driver() {
    return driver;
  }

  void runsIn(SessionContext own, Link link) {
    driver = link.bindsTextAsVarchar() ? "" : "stringtype=unspecified";
    context = own;
  }

  boolean runsOrdinarily() {
    return Objects.requireNonNull(context).isOrdinary();
  }

  void failed(String reason) {
    fault = reason;
    if (!warned && !isStopped()) {
      Logging.warn("Transparent Cache is not caching, and keeps trying: " + reason);
    }
    warned = true;
  }

  void recovered() {
    onRecovery.run();
    fault = null;
    if (warned) {
      Logging.info("Transparent Cache is caching again");
    }
    warned = false;
  }
}
