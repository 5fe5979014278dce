package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.store.StoredEntry;
import org.jspecify.annotations.Nullable;

/** One SQL statement with any values. */
public final class QueryShape {
  private final String sql;
  private final ShapePlans plans = new ShapePlans();
  private final ShapeActivity activity;
  private final Admission fills;

  /**
   * Apart, so that entries from other selects' rows which nobody asks for do not stop its own
   * fills.
   */
  private final Admission seeds;

  QueryShape(String sql, ShapeActivity activity) {
    this.sql = sql;
    this.activity = activity;
    this.fills = new Admission(activity.counters().hits::sum, Ticks::now);
    this.seeds = new Admission(activity.counters().hits::sum, Ticks::now);
  }

  public String sql() {
    return sql;
  }

  public ShapePlans plans() {
    return plans;
  }

  public ShapeActivity activity() {
    return activity;
  }

  /** Whether a miss may fill. With {@code chosen}, the application has marked it as cacheable. */
  public boolean admitsFill(boolean chosen) {
    return fills.admits(chosen);
  }

  public boolean admitsSeeds(boolean chosen) {
    return seeds.admits(chosen);
  }

  void removed(StoredEntry entry, EvictionCause cause, @Nullable Relation table) {
    if (!entry.wasUsed()
        && (cause == EvictionCause.ROW_CHANGED
            || cause == EvictionCause.TABLE_CHANGED
            || cause == EvictionCause.CAPACITY)) {
      (entry.isByProduct() ? seeds : fills).noteWasted();
    }
    activity.removed(entry, cause, table);
  }
}
