package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.redis.client.Redis;
import dev.transparentcache.internal.report.Logging;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The tier's one background thread: it connects, publishes and moves the revisions. */
final class Worker {
  private static final long MAX_START_WAIT_MILLIS = 5000;
  private static final long MAX_CLOSE_WAIT_MILLIS = 2000;

  private final Redis redis;
  private final Shelf shelf;
  private final Publisher publisher;
  private final Mover mover;
  private final Handover handover;
  private final ChangeFeed feed;
  private final Thread thread = new Thread(this::run, "transparent-cache-redis");
  private final CountDownLatch started = new CountDownLatch(1);
  private volatile boolean closed;

  Worker(
      Redis redis,
      Shelf shelf,
      Publisher publisher,
      Mover mover,
      Handover handover,
      ChangeFeed feed) {
    this.redis = redis;
    this.shelf = shelf;
    this.publisher = publisher;
    this.mover = mover;
    this.handover = handover;
    this.feed = feed;
  }

  /**
   * Waits for the first move, so that Redis has reached this node's history before its first
   * lookup.
   */
  void start() {
    thread.setDaemon(true);
    thread.start();
    try {
      started.await(MAX_START_WAIT_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  void close() {
    closed = true;
    wake();
    try {
      thread.join(MAX_CLOSE_WAIT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    thread.interrupt();
  }

  private void run() {
    try {
      while (!closed) {
        long probeAt = redis.maintain();
        long due = Math.min(probeAt, step(false));
        started.countDown();
        if (!closed) {
          LockSupport.parkNanos(Math.min(due - Ticks.now(), Mover.INTERVAL.toNanos()));
        }
      }
      // The nodes that follow this one can then begin where it ended.
      step(true);
    } catch (LinkageError | RuntimeException e) {
      Logging.fault("running the Redis client", e);
    } finally {
      started.countDown();
      closeClient();
    }
  }

  private void closeClient() {
    // An interrupt only says that the factory has stopped waiting.
    Thread.interrupted();
    try {
      redis.close();
    } catch (RuntimeException e) {
      Logging.fault("closing the Redis client", e);
    }
  }

  /** Returns when the next is due. */
  private long step(boolean last) {
    Cursor cursor = feed.cursor();
    try {
      if (cursor != null && redis.isUp()) {
        if (started.getCount() > 0) {
          redis.work(commands -> shelf.rehearse(commands, cursor));
        }
        mover.forgetIfCleared(shelf.realmOf(cursor));
        if (last) {
          handover.give();
        } else {
          handover.check(shelf.realmOf(cursor));
        }
        long due = publisher.run(last);
        if (last) {
          mover.move(shelf.realmOf(cursor), true);
        } else {
          mover.moveIfDue(shelf.realmOf(cursor), cursor);
        }
        return due;
      }
    } catch (Redis.Unavailable noted) {
      // The breaker has the reason.
    } catch (RuntimeException e) {
      Logging.fault("sharing results through Redis", e);
    }
    publisher.discard();
    mover.startOver();
    return Long.MAX_VALUE;
  }
}
