package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.postgres.Upkeep;
import dev.transparentcache.internal.postgres.Watching;
import dev.transparentcache.internal.report.Logging;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one background thread. It opens the feed, renews the lease ahead of readers, keeps the log
 * awake and trimmed, and runs jobs. If it gets no connection, readers still drain for themselves.
 */
public final class FeedWorker implements AutoCloseable {

  private static final String READ_ONLY_TRANSACTION = "25006";
  private static final long UNUSABLE_INTERVAL = Ticks.ofMillis(1000);
  private static final long SWEEP_PAUSE = Ticks.ofMillis(20);
  private static final long RETRY_INTERVAL = Ticks.ofMillis(250);

  private final Connections connections;
  private final Installation installation;
  private final ChangeFeed feed;
  private final FeedSchedule schedule;
  private final FeedStatus status;
  private final Jobs jobs;
  private final Housekeeping housekeeping;
  private final Consumer<SessionProbe> onProbe;
  private final Thread thread = new Thread(this::run, "transparent-cache-feed");
  private volatile boolean closed;
  private volatile @Nullable Link inUse;

  // Used by the thread alone.
  private long maintainedAt;
  private boolean readOnlyByDefault;
  private long retryAt;
  private long sweepAt = Long.MAX_VALUE;

  public FeedWorker(
      Connections connections,
      Installation installation,
      ChangeFeed feed,
      FeedSchedule schedule,
      FeedStatus status,
      Jobs jobs,
      Housekeeping housekeeping,
      Consumer<SessionProbe> onProbe) {
    this.housekeeping = housekeeping;
    this.connections = connections;
    this.installation = installation;
    this.feed = feed;
    this.schedule = schedule;
    this.status = status;
    this.jobs = jobs;
    this.onProbe = onProbe;
  }

  public void start() {
    schedule.runsOn(thread);
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() {
    closed = true;
    jobs.close();
    schedule.wake();
    try {
      if (!jobs.isAwaitingPool()) {
        thread.join(1000);
      }
      thread.interrupt();
      thread.join(1000);
      Link stuck = inUse;
      if (stuck != null) {
        stuck.abort();
      }
      thread.join(Link.NETWORK_TIMEOUT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (SQLException e) {
      Logging.fault("closing", e);
    }
  }

  private void run() {
    while (!closed) {
      boolean healthy = !status.isFaulty();
      long due =
          healthy && jobs.isEmpty()
              ? Math.min(
                  Math.min(schedule.nextDrain(), schedule.nextMaintenance(maintainedAt)),
                  Math.min(sweepAt, housekeeping.due()))
              : 0;
      long wait = (healthy && jobs.hasNew() ? 0 : Math.max(due, retryAt)) - Ticks.now();
      if (wait > 0) {
        LockSupport.parkNanos(wait);
        continue;
      }
      try {
        jobs.awaitingPool();
        connections.borrow(this::workOn);
      } catch (SQLException | RuntimeException | Error e) {
        failed(e);
      } finally {
        jobs.poolAnswered();
      }
    }
    jobs.abandonAll();
  }

  private void workOn(Connection connection) throws SQLException {
    jobs.poolAnswered();
    Link link = Installation.link(connection);

    inUse = link;
    try {
      work(connection, link);
    } finally {
      inUse = null;
    }
  }

  private void work(Connection connection, Link link) throws SQLException {
    boolean opening = status.isFaulty();
    boolean maintains = opening || Ticks.now() >= schedule.nextMaintenance(maintainedAt);
    if (maintains) {
      maintain(connection, link, opening);
    }
    tidy(connection, link);
    if (!status.runsOrdinarily()) {
      // Reading the log under SERIALIZABLE could make a writer fail.
      link.forceReadCommitted();
    }
    long now = Ticks.now();
    if (maintains || now >= schedule.nextDrain()) {
      boolean checkSchema = opening || schedule.isSchemaCheckDue(now);
      if (!feed.meet(new Lease.Need(now, checkSchema ? now : -1), link, RETRY_INTERVAL)) {
        // Another thread's drain is stuck. Waiting for it would keep a connection from the pool.
        retryAt = Ticks.now() + RETRY_INTERVAL;
        jobs.releaseCallers();
        return;
      }
    }
    if (opening) {
      status.recovered();
    }
    jobs.runOne(link);
  }

  private void maintain(Connection connection, Link link, boolean opening) throws SQLException {
    Upkeep.Done done =
        opening || readOnlyByDefault || !status.runsOrdinarily() ? null : quickUpkeep(link);
    SessionProbe probe = done != null ? done.probe() : installation.check(connection, link);
    status.runsIn(probe.context(), link);
    onProbe.accept(probe);
    if (done == null) {
      Upkeep.heartbeat(link);
    }
    if (done != null
        ? done.needsLapse()
        : !opening && Watching.release(link, new long[0], Watching.NOTICE)) {
      housekeeping.reviewNow();
    }
    maintainedAt = Ticks.now();
    if (done == null || done.sweeps()) {
      sweepAt = 0;
    }
  }

  /** Null if anything is amiss, which the full check then names or repairs. */
  private Upkeep.@Nullable Done quickUpkeep(Link link) {
    try {
      return Upkeep.allIfWhole(link).orElse(null);
    } catch (SQLException e) {
      readOnlyByDefault = READ_ONLY_TRANSACTION.equals(e.getSQLState());
      return null;
    }
  }

  /** The work whose failure is no reason to stop caching. */
  private void tidy(Connection connection, Link link) throws SQLException {
    try {
      if (Ticks.now() >= sweepAt) {
        sweepAt = Long.MAX_VALUE;
        if (Upkeep.trim(link)) {
          sweepAt = Ticks.now() + SWEEP_PAUSE;
        }
      }
      if (Ticks.now() >= housekeeping.due()) {
        housekeeping.run(link);
      }
    } catch (SQLException e) {
      if (connection.isClosed()) {
        throw e;
      }
      Logging.fault("tidying the change log and its triggers", e);
    }
  }

  private void failed(Throwable cause) {
    boolean unusable = cause instanceof Installation.Unusable;
    retryAt = Ticks.now() + (unusable ? UNUSABLE_INTERVAL : RETRY_INTERVAL);
    if (jobs.isAwaitingPool() && !status.isFaulty()) {
      // The pool is exhausted or the database is away. Readers find out which on their own.
      jobs.releaseCallers();
      return;
    }
    status.failed(unusable ? String.valueOf(cause.getMessage()) : Logging.describe(cause));
    jobs.abandonAll();
  }
}
