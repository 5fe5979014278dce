package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.sql.BoundedMap;
import org.jspecify.annotations.Nullable;

/** The plans of one statement: one for each session context and purpose. */
public final class ShapePlans {
  /** One for each tenant's schema, role or time zone. */
  private static final int MAX_PLANS = 2000;

  private final BoundedMap<PlanSlot.Key, PlanSlot> slots = new BoundedMap<>(MAX_PLANS);
  private volatile @Nullable PlanSlot lastSlot;
  private volatile boolean rewritten;

  /** Ends its plans for good: an inspector has changed the statement, and may do so again. */
  public void markRewritten() {
    rewritten = true;
  }

  boolean isRewritten() {
    return rewritten;
  }

  PlanSlot slot(SessionContext context, Purpose purpose) {
    PlanSlot slot = lastSlot;
    if (slot == null || slot.key().purpose() != purpose || !slot.key().context().equals(context)) {
      slot = slots.get(new PlanSlot.Key(context, purpose), PlanSlot::new);
      lastSlot = slot;
    }
    return slot;
  }

  /** The plan that was used last, if it still holds. */
  @Nullable WatchedPlan latest() {
    PlanSlot slot = lastSlot;
    return slot == null ? null : slot.plan();
  }
}
