package dev.transparentcache.internal.read;

import dev.transparentcache.internal.coverage.Covers;
import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.FeedSchedule;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.index.SignatureIndex;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.plan.Refusals;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.shared.SharedTier;
import dev.transparentcache.internal.store.StoredEntry;
import dev.transparentcache.internal.store.Stores;
import java.util.List;
import java.util.function.BooleanSupplier;

/** What a {@link Fill} needs of the cache. */
public record Fills(
    ChangeFeed feed,
    FeedSchedule schedule,
    Contexts contexts,
    SignatureIndex index,
    Stores stores,
    Covers covers,
    SharedTier shared,
    Settings settings) {
  /** A list of this length is dear enough, and likely enough to answer others. */
  private static final int ALWAYS_OFFERED_ROWS = 32;

  /** Call it before the select runs, and after the plans that will be published under are known. */
  public Fill begin(ObservedConnection connection, SessionContext context) {
    Refusals.requireUnwritten(connection);
    return new Fill(this, connection, context);
  }

  /**
   * Puts the entry's signatures in the index. The supplier then checks the batches that it has
   * missed.
   */
  boolean enter(
      StoredEntry entry, WatchedPlan plan, List<Signature> signatures, BooleanSupplier catchUp) {
    boolean entered = false;
    try {
      entered = index.add(entry, signatures) && catchUp.getAsBoolean() && plan.isCurrent();
    } finally {
      if (!entered) {
        entry.leaveIndex();
      }
    }
    return entered;
  }

  /** Lets other selects use the rows of an entry that has just been published. */
  void offer(StoredEntry entry, WatchedPlan plan, ResultRows rows, boolean sortedAsAWhole) {
    if (reusesRows()
        && (rows.count() >= ALWAYS_OFFERED_ROWS || plan.sharing().lending().tries())
        && !plan.plan().rules().mayRound(entry.key().values())) {
      covers.add(entry, plan.sharing(), rows, sortedAsAWhole);
    }
  }

  public boolean reusesRows() {
    return settings.reuseRows() != Settings.Eagerness.FALSE;
  }
}
