package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.ChangeLog;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.postgres.SessionProbe;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one background thread. It opens the feed, renews the lease ahead of readers, keeps the log
 * awake and trimmed, and runs what a reader cannot run on its own connection. If it gets no
 * connection, readers still drain for themselves.
 */
public final class FeedWorker implements AutoCloseable {
  /** The longest that a drain waits for an answer before its connection is given up. */
  public static final int NETWORK_TIMEOUT_MILLIS = 5000;

  private static final long IDLE_INTERVAL = Ticks.ofMillis(1000);
  private static final long SCHEMA_INTERVAL = Ticks.ofMillis(140);
  private static final long MAINTENANCE_INTERVAL = Ticks.ofMillis(10_000);
  private static final long RETRY_INTERVAL = Ticks.ofMillis(250);
  private static final long WATCH_RESOLUTION = Ticks.ofMillis(20);

  private static final int MAX_TASKS = 1000;

  private final Connections connections;
  private final Installation installation;
  private final ChangeFeed feed;
  private final Lease lease;
  private final Consumer<SessionContext> onContext;
  private final Thread thread = new Thread(this::run, "transparent-cache-feed");
  private final BlockingQueue<Job> jobs = new LinkedBlockingQueue<>(MAX_TASKS);

  private volatile boolean closed;
  private volatile @Nullable String problem = "it is starting";
  private volatile @Nullable SessionContext context;
  private volatile @Nullable Link inUse;
  private volatile long waitingForPoolSince;
  private volatile long lastRead;
  private volatile boolean called;

  // Used by the thread alone.
  private long nextMaintenance;
  private long retryAt;
  private boolean warned;

  /** Work on the worker's connection, which is idle. */
  public interface Task {
    void run(Link link) throws SQLException;
  }

  private record Job(Task task, CompletableFuture<Boolean> succeeded) {}

  public FeedWorker(
      Connections connections,
      Installation installation,
      ChangeFeed feed,
      Lease lease,
      Consumer<SessionContext> onContext) {
    this.connections = connections;
    this.installation = installation;
    this.feed = feed;
    this.lease = lease;
    this.onContext = onContext;
  }

  public void start() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Why nothing is served or filled at present, or null. */
  public @Nullable String problem() {
    return problem;
  }

  /** Whether a connection in this context has the rights and the isolation to act for the feed. */
  public boolean canStandIn(SessionContext other) {
    SessionContext own = context;
    return own != null && other.isOrdinary() && own.sameUserAs(other);
  }

  public void noteRead(long now) {
    long before = lastRead;
    if (now - before > WATCH_RESOLUTION) {
      lastRead = now;
      if (now - before > IDLE_INTERVAL) {
        LockSupport.unpark(thread);
      }
    }
  }

  /** Another thread's drain failed: stop serving until this thread has looked into it. */
  public void noteFailure(SQLException cause) {
    if (problem == null) {
      problem = Log.describe(cause);
      LockSupport.unpark(thread);
    }
  }

  /** Queues a task, and waits for it unless the pool has nothing to give. True if it has run. */
  public boolean call(Task task, long maxWait) {
    Job job = new Job(task, new CompletableFuture<>());
    if (closed || !jobs.offer(job)) {
      return false;
    }
    called = true;
    LockSupport.unpark(thread);
    long waitingSince = waitingForPoolSince;
    try {
      return job.succeeded()
          .get(
              waitingSince != 0 && Ticks.now() - waitingSince > maxWait ? 0 : maxWait,
              TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } catch (ExecutionException | TimeoutException e) {
      return false;
    }
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    try {
      if (waitingForPoolSince == 0) {
        thread.join(1000);
      }
      thread.interrupt();
      thread.join(1000);
      Link stuck = inUse;
      if (stuck != null) {
        stuck.abort();
      }
      thread.join(NETWORK_TIMEOUT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (SQLException e) {
      Log.fault("closing", e);
    }
    problem = "it is closed";
  }

  private void run() {
    while (!closed) {
      long due = problem == null && jobs.isEmpty() ? Math.min(nextDrain(), nextMaintenance) : 0;
      long wait = (called && problem == null ? 0 : Math.max(due, retryAt)) - Ticks.now();
      if (wait > 0) {
        LockSupport.parkNanos(wait);
        continue;
      }
      called = false;
      try {
        waitingForPoolSince = Ticks.now();
        connections.borrow(this::workOn);
      } catch (SQLException | RuntimeException | LinkageError | VirtualMachineError e) {
        failed(e);
      } finally {
        waitingForPoolSince = 0;
      }
    }
    abandonJobs();
  }

  private long nextDrain() {
    if (Ticks.now() - lastRead > IDLE_INTERVAL) {
      return lease.drainedAt() + IDLE_INTERVAL;
    }
    long schemaDue = lease.schemaCheckedAt() + SCHEMA_INTERVAL;
    // Below a few milliseconds, readers would mostly have to drain for themselves anyway.
    return lease.maxStaleness() < Ticks.ofMillis(10)
        ? schemaDue
        : Math.min(schemaDue, lease.drainedAt() + lease.maxStaleness() / 2);
  }

  private void workOn(Connection connection) throws SQLException {
    waitingForPoolSince = 0;
    Link link = Installation.link(connection);
    int timeout = link.limitWait(NETWORK_TIMEOUT_MILLIS);
    inUse = link;
    try {
      work(connection, link);
    } finally {
      inUse = null;
      if (!connection.isClosed()) {
        link.limitWait(timeout);
      }
    }
  }

  private void work(Connection connection, Link link) throws SQLException {
    boolean opening = problem != null;
    if (opening || Ticks.now() >= nextMaintenance) {
      maintain(connection, link);
    }
    if (!Objects.requireNonNull(context).isOrdinary()) {
      // Reading the log under SERIALIZABLE could make a writer fail.
      link.forceReadCommitted();
    }
    drainAndRunJob(link, opening);
  }

  private void drainAndRunJob(Link link, boolean opening) throws SQLException {
    long now = Ticks.now();
    if (opening || now >= nextDrain()) {
      // An idle node leaves the schema to its next reader.
      boolean checkSchema =
          opening
              || (now - lastRead <= IDLE_INTERVAL
                  && now >= lease.schemaCheckedAt() + SCHEMA_INTERVAL);
      if (!feed.meet(new Lease.Need(now, checkSchema ? now : -1), link, RETRY_INTERVAL)) {
        // Another thread's drain is stuck. Waiting for it here would keep a connection from the
        // pool.
        retryAt = Ticks.now() + RETRY_INTERVAL;
        releaseCallers();
        return;
      }
    }
    if (opening) {
      problem = null;
      if (warned) {
        Log.info("Transparent Cache is caching again");
      }
      warned = false;
    }
    Job job = jobs.poll();
    if (job != null) {
      try {
        job.task().run(link);
        job.succeeded().complete(true);
      } finally {
        job.succeeded().complete(false);
      }
    }
  }

  private void maintain(Connection connection, Link link) throws SQLException {
    SessionProbe probe = installation.check(connection, link);
    context = probe.context();
    onContext.accept(probe.context());
    ChangeLog.heartbeat(link);
    if (Ticks.now() < nextMaintenance) {
      return;
    }
    nextMaintenance = Ticks.now() + MAINTENANCE_INTERVAL;
    ChangeLog.trim(link);
  }

  private void failed(Throwable cause) {
    boolean noConnection = waitingForPoolSince != 0;
    boolean unusable = cause instanceof Installation.Unusable;
    retryAt = Ticks.now() + (unusable ? IDLE_INTERVAL : RETRY_INTERVAL);
    if (noConnection && problem == null) {
      // The pool is exhausted or the database is away. Readers find out which on their own.
      releaseCallers();
      return;
    }
    problem = unusable ? cause.getMessage() : Log.describe(cause);
    if (!warned && !closed) {
      Log.warn("Transparent Cache is not caching, and keeps trying: " + problem);
    }
    warned = true;
    abandonJobs();
  }

  /** Their tasks stay queued: a caller may itself hold the connection that its task needs. */
  private void releaseCallers() {
    jobs.forEach(job -> job.succeeded().complete(false));
  }

  private void abandonJobs() {
    for (Job job = jobs.poll(); job != null; job = jobs.poll()) {
      job.succeeded().complete(false);
    }
  }
}
