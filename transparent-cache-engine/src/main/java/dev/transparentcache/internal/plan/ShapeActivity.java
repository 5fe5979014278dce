package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.report.CacheEvent;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.store.StoredEntry;
import org.jspecify.annotations.Nullable;

/** What has happened to one statement: its counts and latest reasons. It tells the listeners. */
public final class ShapeActivity {
  private static final Object[] NO_VALUES = {};

  private final String sql;
  private final Counters own = new Counters();
  private final Counters totals;
  private final Listeners listeners;
  private volatile @Nullable String lastBypass;
  private volatile @Nullable String lastWidening;

  ShapeActivity(String sql, Counters totals, Listeners listeners) {
    this.sql = sql;
    this.totals = totals;
    this.listeners = listeners;
  }

  public void hit(Object[] values) {
    own.hits.increment();
    totals.hits.increment();
    listeners.tell(CacheEvent.Kind.HIT, sql, values, "");
  }

  public void missed(Object[] values) {
    own.misses.increment();
    totals.misses.increment();
    listeners.tell(CacheEvent.Kind.MISS, sql, values, "");
  }

  public void bypassed(String reason) {
    own.bypasses.increment();
    totals.bypasses.increment();
    notKept(reason);
    listeners.tell(CacheEvent.Kind.BYPASS, sql, NO_VALUES, reason);
  }

  /** Records why a result was not cached. */
  public void notKept(String reason) {
    if (!reason.equals(lastBypass)) {
      lastBypass = reason;
    }
  }

  public void widened(String reason) {
    lastWidening = reason;
  }

  void added() {
    own.entries.increment();
    totals.entries.increment();
  }

  void removed(StoredEntry entry, EvictionCause cause, @Nullable Relation table) {
    own.evicted(cause);
    totals.evicted(cause);
    if (!listeners.isEmpty()) {
      listeners.tell(
          CacheEvent.Kind.EVICTION,
          sql,
          entry.arguments().values(),
          Explanations.eviction(cause, table));
    }
  }

  Counters counters() {
    return own;
  }

  @Nullable String lastBypass() {
    return lastBypass;
  }

  @Nullable String lastWidening() {
    return lastWidening;
  }
}
