package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.report.CacheEvent;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.report.ReuseWay;
import dev.transparentcache.internal.report.ShapeReport;
import dev.transparentcache.internal.report.Totals;
import dev.transparentcache.internal.store.StoredEntry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What has happened to one statement: its counts and latest reasons. It tells the listeners. */
public final class ShapeActivity {
  private static final Object[] NO_VALUES = {};

  private static final int MAX_SOURCES = 16;

  private final String sql;
  private final Counters own = new Counters();
  private final Counters totals;
  private final Listeners listeners;
  private final Savings savings;
  private final AtomicBoolean changed = new AtomicBoolean();
  private final List<ReuseCount> sources = new CopyOnWriteArrayList<>();
  private volatile @Nullable String lastBypass;
  private volatile @Nullable String lastWidening;
  private volatile @Nullable String unchosen;
  private volatile @Nullable String lastUnpatched;
  private volatile @Nullable String lastUnkept;
  private volatile @Nullable String lastUnshared;

  ShapeActivity(String sql, Counters totals, Savings.Total saved, Listeners listeners) {
    this.savings = new Savings(own.hits::sum, saved);
    this.sql = sql;
    this.totals = totals;
    this.listeners = listeners;
  }

  /** With {@code how}, the entry was patched or repaired for this hit, or others covered it. */
  public void hit(Object[] values, String how) {
    own.hits.increment();
    totals.hits.increment();
    listeners.tell(CacheEvent.Kind.HIT, sql, values, how);
  }

  /** Another node's rows have saved it a statement. */
  public void tookShared() {
    own.sharedHits.increment();
    totals.sharedHits.increment();
  }

  /** Records why a result was not given to other nodes, or none at all. */
  public void notShared(@Nullable String reason) {
    lastUnshared = reason;
  }

  public void patched() {
    own.patches.increment();
    totals.patches.increment();
    noteChange();
  }

  /** With how long its residual queries took, and why a patch would not do. */
  public void repaired(long nanos, String because) {
    own.repairs.increment();
    totals.repairs.increment();
    noteChange();
    savings.spent(nanos);
    lastUnpatched = because;
  }

  public void reused(ReuseWay way, List<QueryShape> others, int times) {
    if (times > 0) {
      own.reused(way, times);
      totals.reused(way, times);
      others.forEach(
          other -> countOf(way, other.sql()).ifPresent(count -> count.times().add(times)));
    }
  }

  /** Records why an entry was not kept current. */
  public void notKeptCurrent(String reason) {
    lastUnkept = reason;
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

  /** The application has not asked for it to be cached. That is a bypass, but no lookup. */
  public void passed(String reason) {
    own.bypasses.increment();
    totals.bypasses.increment();
    if (!reason.equals(unchosen)) {
      unchosen = reason;
    }
  }

  /** How long one execution took in the database. */
  public void measured(long nanos) {
    savings.measured(nanos);
  }

  /** How long an execution takes in the database, or 0 if none has been measured. */
  public long cost() {
    return savings.cost();
  }

  public long meanCost() {
    return savings.mean();
  }

  Duration timeSaved() {
    return Duration.ofNanos(savings.settle());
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
    if (cause == EvictionCause.ROW_CHANGED || cause == EvictionCause.TABLE_CHANGED) {
      noteChange();
    }
    if (!listeners.isEmpty()) {
      listeners.tell(
          CacheEvent.Kind.EVICTION,
          sql,
          entry.arguments().values(),
          Explanations.eviction(cause, table));
    }
  }

  public String id() {
    return ShapeReport.idOf(sql);
  }

  public Totals totals() {
    return own.snapshot();
  }

  Counters counters() {
    return own;
  }

  /** That some runs opt out says nothing of a shape whose others are looked up. */
  @Nullable String lastBypass() {
    return lastBypass != null || own.hits.sum() + own.misses.sum() > 0 ? lastBypass : unchosen;
  }

  @Nullable String lastWidening() {
    return lastWidening;
  }

  @Nullable String lastUnshared() {
    return lastUnshared;
  }

  Stream<String> upkeepReasons() {
    return Stream.concat(
        Stream.ofNullable(lastUnpatched).map(reason -> "Repaired, not patched: " + reason),
        Stream.ofNullable(lastUnkept).map(reason -> "Ran again: " + reason));
  }

  List<ShapeReport.Source> sources() {
    return sources.stream()
        .map(count -> new ShapeReport.Source(count.way(), count.sourceSql(), count.times().sum()))
        .toList();
  }

  /** Empty beyond the first few. */
  private synchronized Optional<ReuseCount> countOf(ReuseWay way, String sourceSql) {
    for (ReuseCount count : sources) {
      if (count.way() == way && count.sourceSql().equals(sourceSql)) {
        return Optional.of(count);
      }
    }
    if (sources.size() == MAX_SOURCES) {
      return Optional.empty();
    }
    ReuseCount count = new ReuseCount(sql, way, sourceSql, new LongAdder());
    sources.add(count);
    listeners.tellFirstReuse(count);
    return Optional.of(count);
  }

  private void noteChange() {
    if (!changed.get() && changed.compareAndSet(false, true)) {
      listeners.tellFirstChange(this);
    }
  }
}
