package dev.transparentcache.internal.plan;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Definition;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The latest outcome of planning one statement in one context. */
final class PlanSlot {
  private final Key key;
  private final Lock planning = new ReentrantLock();
  private volatile @Nullable Object outcome;

  record Key(SessionContext context, Purpose purpose) {}

  /**
   * Holds until one of the definitions changes, or until it is time to try again.
   *
   * @param paused if not null, it holds only while the cache has withdrawn from one of these tables
   */
  record Refusal(
      Uncacheable reason,
      List<Definition> definitions,
      long retryAt,
      Withdrawals.@Nullable Stake paused) {
    static final long NEVER = Long.MAX_VALUE;

    Refusal(Uncacheable reason, List<Definition> definitions, long retryAt) {
      this(reason, definitions, retryAt, null);
    }

    boolean holds() {
      return paused != null
          ? paused.pause() != null
          : Ticks.now() < retryAt && definitions.stream().allMatch(Definition::isCurrent);
    }
  }

  PlanSlot(Key key) {
    this.key = key;
  }

  Key key() {
    return key;
  }

  Lock planning() {
    return planning;
  }

  @Nullable WatchedPlan plan() {
    return outcome instanceof WatchedPlan plan && plan.isCurrent() ? plan : null;
  }

  @Nullable Refusal refusal() {
    return outcome instanceof Refusal refusal ? refusal : null;
  }

  /** A plan that still holds is kept, along with its entries. */
  synchronized void settle(Object planOrRefusal) {
    if (plan() == null) {
      outcome = planOrRefusal;
    }
  }
}
