package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.index.Partners;
import dev.transparentcache.internal.index.SignatureIndex;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Delivery;
import dev.transparentcache.internal.postgres.Catalog;
import dev.transparentcache.internal.postgres.CatalogCheck;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.ChangeLog;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.LogHeader;
import dev.transparentcache.internal.postgres.PlainTables;
import dev.transparentcache.internal.postgres.Upkeep;
import dev.transparentcache.internal.report.Logging;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Drains the log, on whichever connection the thread that needs it has in hand. Threads that need a
 * drain at the same time share one.
 */
public final class ChangeFeed {
  /** A drain that takes longer is given up for lost. What it still evicts does no harm. */
  private static final long TAKE_OVER_AFTER = Ticks.ofMillis(2000);

  /** Callers with a short wait do not spend it on a drain this old. */
  private static final long STUCK_AFTER = Ticks.ofMillis(1000);

  private final SignatureIndex index;
  private final Catalog catalog;
  private final Lease lease;
  private final History history = new History();
  private final int maxDrainRows;
  private final Jobs.Task onSchemaChange;
  private final Listener listener;

  /** Guarded by this. */
  private @Nullable Turn turn;

  /** Guarded by this. */
  private @Nullable Cursor cursor;

  /**
   * What the last drain left for the next. A drain that fails or is taken over leaves nothing.
   * Guarded by this.
   */
  private Partners partners = new Partners();

  private volatile String server = "";

  /** Stays set if telling of a change fails. */
  private volatile boolean schemaChanged;

  /** Told of each batch that has changes, by table, and of how long its statement took. */
  public interface Listener {
    void drained(Map<Long, List<Change>> changes, long nanos);
  }

  private record Turn(
      long began, @Nullable Cursor since, Partners partners, CountDownLatch ended) {}

  public ChangeFeed(
      SignatureIndex index,
      Catalog catalog,
      Lease lease,
      int maxDrainRows,
      Jobs.Task onSchemaChange,
      Listener listener) {
    this.listener = listener;
    this.index = index;
    this.catalog = catalog;
    this.lease = lease;
    this.maxDrainRows = maxDrainRows;
    this.onSchemaChange = onSchemaChange;
  }

  public History history() {
    return history;
  }

  /** Every entry has heard of the changes up to here. Null before the first drain. */
  public synchronized @Nullable Cursor cursor() {
    return cursor;
  }

  /** The server that the last drain read. */
  public String server() {
    return server;
  }

  /** Meets the need, or returns false if another thread's drain outlasts the wait or is stuck. */
  public boolean meet(Lease.Need need, Link link, long maxWait) throws SQLException {
    long deadline = Ticks.now() + maxWait;
    while (!lease.satisfies(need)) {
      Turn running;
      boolean mine;
      synchronized (this) {
        if (lease.satisfies(need)) {
          break;
        }
        long now = Ticks.now();
        mine = turn == null || now - turn.began() > TAKE_OVER_AFTER;
        if (mine) {
          turn = new Turn(now, cursor, partners, new CountDownLatch(1));
          partners = new Partners();
        }
        running = Objects.requireNonNull(turn);
      }
      if (mine) {
        take(running, link, lease.schemaCheckedAt() <= need.schemaCheckAfter());
      } else if (!await(
          running, Math.min(deadline, running.began() + Math.max(maxWait, STUCK_AFTER)))) {
        return false;
      }
    }
    return true;
  }

  /** Returns true when the turn has ended or can be taken over. */
  private static boolean await(Turn running, long deadline) {
    try {
      long lostAt = running.began() + TAKE_OVER_AFTER;
      return running.ended().await(Math.min(deadline, lostAt) - Ticks.now(), TimeUnit.NANOSECONDS)
          || lostAt < deadline;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void take(Turn mine, Link link, boolean checkSchema) throws SQLException {
    LogHeader reached = null;
    PlainTables plain = null;
    try {
      LogHeader header =
          drain(mine.since(), mine.partners(), link, catalog.beginCheck(checkSchema));
      if (catalog.takeRetired() || schemaChanged) {
        schemaChanged = true;
        onSchemaChange.run(link);
        schemaChanged = false;
      }
      plain = checkSchema ? lease.forecasts().read(link, catalog.hiddenWriters()) : null;
      reached = header;
    } finally {
      synchronized (this) {
        if (mine.equals(turn)) {
          turn = null;
          if (reached != null) {
            cursor = reached.cursor();
            server = reached.server();
            partners = mine.partners();
            history.settle(Objects.requireNonNull(reached.cursor()));
            lease.renew(mine.began(), plain);
          }
        }
      }
      mine.ended().countDown();
    }
  }

  private LogHeader drain(@Nullable Cursor since, Partners known, Link link, CatalogCheck check)
      throws SQLException {
    long start = Ticks.now();
    ChangeLog.Batch batch = ChangeLog.drain(link, since, maxDrainRows, check);
    long nanos = Ticks.now() - start;
    LogHeader header = batch.header();
    if (header.cursor() == null) {
      Upkeep.heartbeat(link);
      header = ChangeLog.drain(link, null, maxDrainRows, catalog.beginCheck(false)).header();
    }
    boolean unbroken = since != null && batch.header().continues(since);
    Delivery delivery = new Delivery();
    if (since == null || !unbroken) {
      flush(since, known, header);
    } else if (!batch.changes().isEmpty()) {
      Map<Long, List<Change>> byTable =
          batch.changes().stream().collect(Collectors.groupingBy(Change::table));
      apply(byTable, header, since, known, link, delivery);
      listener.drained(byTable, nanos);
    }
    // A table that is no longer watched says so as a change to the whole table.
    boolean mayBeUnwatched =
        !check.isFull() && batch.changes().stream().anyMatch(change -> change.images().isEmpty());
    if (!unbroken || !catalog.finish(check, link) || mayBeUnwatched) {
      CatalogCheck full = catalog.beginCheck(true);
      ChangeLog.drain(link, null, maxDrainRows, full);
      catalog.finish(full, link);
    }
    // Last, so that no entry shows the rows of a transaction whose DDL has yet to end it.
    delivery.deliver(Objects.requireNonNull(header.cursor()).snapshot());
    return header;
  }

  private void apply(
      Map<Long, List<Change>> byTable,
      LogHeader header,
      Cursor since,
      Partners known,
      Link link,
      Delivery delivery)
      throws SQLException {
    history.append(byTable, Objects.requireNonNull(header.cursor()).snapshot());
    try {
      index.apply(byTable, link, since, known, delivery);
    } catch (RuntimeException e) {
      Logging.fault("matching changes", e);
      flush(since, known, header);
    }
  }

  private void flush(@Nullable Cursor since, Partners known, LogHeader header) throws SQLException {
    Cursor now = header.cursor();
    if (now == null) {
      throw new SQLException("The change log is not being kept");
    }
    history.append(null, now.snapshot());
    index.flush();
    known.clear();
    if (since != null && !since.epoch().equals(now.epoch())) {
      catalog.retireAll();
    }
  }
}
