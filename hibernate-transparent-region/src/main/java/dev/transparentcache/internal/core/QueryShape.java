package dev.transparentcache.internal.core;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.hibernate.TransparentCache.Cause;
import dev.transparentcache.hibernate.TransparentCache.Event;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.signature.Probe;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One SQL statement with any values: its plans, and what has happened to it. */
public final class QueryShape {
  /** One for each tenant's schema, role or time zone. */
  private static final int MAX_PLANS = 2000;

  private final String label;
  private final String sql;
  private final Shapes all;
  private final Counters counters = new Counters();
  private final Admission admission = new Admission(counters.hits::sum, Ticks::now);
  private final BoundedMap<PlanSlot.Key, PlanSlot> slots = new BoundedMap<>(MAX_PLANS);
  private volatile @Nullable PlanSlot lastSlot;
  private volatile @Nullable String lastBypass;
  private volatile @Nullable String lastWidening;
  private volatile boolean rewritten;

  QueryShape(String label, String sql, Shapes all) {
    this.label = label;
    this.sql = sql;
    this.all = all;
  }

  public String sql() {
    return sql;
  }

  public void hit(Object[] values) {
    counters.hits.increment();
    all.totals().hits.increment();
    all.tell(Event.Kind.HIT, label, values, "");
  }

  public void missed(Object[] values) {
    counters.misses.increment();
    all.totals().misses.increment();
    all.tell(Event.Kind.MISS, label, values, "");
  }

  public void bypassed(String reason) {
    counters.bypasses.increment();
    all.totals().bypasses.increment();
    notKept(reason);
    all.tell(Event.Kind.BYPASS, label, Shapes.NO_VALUES, reason);
  }

  /** Records why a result was not cached. */
  public void notKept(String reason) {
    if (!reason.equals(lastBypass)) {
      lastBypass = reason;
    }
  }

  /** Whether a miss may fill. If not, it has been counted as a bypass. */
  public boolean admits(boolean hinted) {
    boolean admitted = admission.admits(hinted);
    if (!admitted) {
      bypassed("its entries died before they were used, so it is not cached for a while");
    }
    return admitted;
  }

  void widened(String reason) {
    lastWidening = reason;
  }

  boolean isRewritten() {
    return rewritten;
  }

  void markRewritten() {
    rewritten = true;
  }

  PlanSlot slot(SessionContext context, Purpose purpose) {
    PlanSlot slot = lastSlot;
    if (slot == null
        || !slot.key().context().equals(context)
        || !slot.key().purpose().equals(purpose)) {
      slot = slots.get(new PlanSlot.Key(context, purpose), PlanSlot::new);
      lastSlot = slot;
    }
    return slot;
  }

  void added() {
    counters.entries.increment();
    all.totals().entries.increment();
  }

  void removed(StoredEntry entry, Cause cause, @Nullable Relation table) {
    counters.evicted(cause);
    all.totals().evicted(cause);
    if (!entry.wasUsed()
        && (cause == Cause.ROW_CHANGED
            || cause == Cause.TABLE_CHANGED
            || cause == Cause.CAPACITY)) {
      admission.noteWasted();
    }
    if (all.hasListeners()) {
      all.tell(
          Event.Kind.EVICTION,
          label,
          entry.arguments().values(),
          Explanations.eviction(cause, table));
    }
  }

  TransparentCache.Shape explain() {
    PlanSlot slot = lastSlot;
    WatchedPlan watched = slot == null ? null : slot.plan();
    List<Probe> probes = watched == null ? List.of() : watched.plan().probes();
    List<String> reasons =
        Stream.concat(
                Stream.concat(
                        probes.stream().flatMap(probe -> probe.widenings().stream()),
                        Stream.ofNullable(lastWidening))
                    .map(reason -> "Widened: " + reason),
                Stream.ofNullable(lastBypass).map(reason -> "Ran uncached: " + reason))
            .distinct()
            .toList();
    return new TransparentCache.Shape(
        label, counters.snapshot(), probes.stream().map(Explanations::watch).toList(), reasons);
  }
}
