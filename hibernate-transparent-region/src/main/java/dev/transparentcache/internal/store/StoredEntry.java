package dev.transparentcache.internal.store;

import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.internal.index.Subscriber;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Snapshot;
import org.jspecify.annotations.Nullable;

/** The on-heap part of a cached value. */
public final class StoredEntry extends Subscriber {
  private final EntryStore store;
  private final Object key;
  private final Origin origin;
  private final Ticket ticket;
  private final long filledAt = Ticks.now();
  private final int bytes;
  private boolean used;

  public StoredEntry(
      EntryStore store,
      Object key,
      Origin origin,
      Arguments arguments,
      Snapshot snapshot,
      int bytes) {
    super(arguments, snapshot);
    this.store = store;
    this.key = key;
    this.origin = origin;
    this.bytes = bytes;
    this.ticket = new Ticket(store.id(), this);
  }

  public Origin origin() {
    return origin;
  }

  /** No earlier than the moment whose state the value shows. */
  public long filledAt() {
    return filledAt;
  }

  /** Whether it has been served. A hint: reads and writes of it race. */
  public boolean wasUsed() {
    return used;
  }

  public void evict(Cause cause) {
    if (kill()) {
      cleanUp(cause, null);
    }
  }

  @Override
  protected void evicted(Reason reason, @Nullable Relation table) {
    cleanUp(
        !origin.isCurrent()
            ? Cause.SCHEMA_CHANGED
            : switch (reason) {
              case ROW -> Cause.ROW_CHANGED;
              case TABLE -> Cause.TABLE_CHANGED;
              case FLUSH -> Cause.FLUSHED;
              case CAPACITY -> Cause.CAPACITY;
            },
        table);
  }

  Object key() {
    return key;
  }

  Ticket ticket() {
    return ticket;
  }

  int bytes() {
    return bytes;
  }

  void markUsed() {
    if (!used) {
      used = true;
    }
  }

  private void cleanUp(Cause cause, @Nullable Relation table) {
    leaveIndex();
    store.remove(this);
    origin.removed(this, cause, table);
  }
}
