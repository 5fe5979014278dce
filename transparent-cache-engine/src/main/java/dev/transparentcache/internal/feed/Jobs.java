package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Link;
import java.sql.SQLException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The work that callers cannot run on their own connections, queued for the background thread. */
public final class Jobs {
  private static final int MAX_JOBS = 1000;

  private final FeedSchedule schedule;
  private final BlockingQueue<Job> queue = new LinkedBlockingQueue<>(MAX_JOBS);
  private volatile boolean closed;
  private volatile boolean called;
  private volatile long waitingForPoolSince;

  /** Work on the background thread's connection, which is idle. */
  public interface Task {
    void run(Link link) throws SQLException;
  }

  private record Job(Task task, CompletableFuture<Boolean> succeeded) {}

  public Jobs(FeedSchedule schedule) {
    this.schedule = schedule;
  }

  /** Queues a task, and waits for it unless the pool has nothing to give. True if it has run. */
  public boolean call(Task task, long maxWait) {
    Job job = new Job(task, new CompletableFuture<>());
    if (closed || !queue.offer(job)) {
      return false;
    }
    called = true;
    schedule.wake();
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

  boolean isEmpty() {
    return queue.isEmpty();
  }

  /** Whether a job has come since the thread last asked for a connection. */
  boolean hasNew() {
    return called;
  }

  void awaitingPool() {
    called = false;
    waitingForPoolSince = Ticks.now();
  }

  void poolAnswered() {
    waitingForPoolSince = 0;
  }

  boolean isAwaitingPool() {
    return waitingForPoolSince != 0;
  }

  void runOne(Link link) throws SQLException {
    Job job = queue.poll();
    if (job != null) {
      try {
        job.task().run(link);
        job.succeeded().complete(true);
      } finally {
        job.succeeded().complete(false);
      }
    }
  }

  /** Their tasks stay queued: a caller may itself hold the connection that its task needs. */
  void releaseCallers() {
    queue.forEach(job -> job.succeeded().complete(false));
  }

  void abandonAll() {
    for (Job job = queue.poll(); job != null; job = queue.poll()) {
      job.succeeded().complete(false);
    }
  }

  void close() {
    closed = true;
  }
}
