package dev.transparentcache.internal.shared;

import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.Drains;
import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.feed.Jobs;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.plan.Contexts;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.report.TierHealth;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.settings.RedisSettings;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.store.StoredEntry;
import dev.transparentcache.internal.store.Stores;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where nodes leave results for each other. No method throws for a fault of the tier, and each
 * default is what happens without one.
 */
public interface SharedTier extends Board {
  SharedTier NONE = new SharedTier() {};

  /** Found by {@code ServiceLoader}. */
  interface Provider {
    /** Throws {@code BadSetting}, and connects to nothing yet. */
    SharedTier open(RedisSettings settings, Parts parts);
  }

  /** What a tier needs of the cache. */
  record Parts(
      Settings settings,
      ChangeFeed feed,
      Lease lease,
      Drains drains,
      Jobs jobs,
      Stores stores,
      Contexts contexts,
      FeedStatus status) {}

  /**
   * A result that may be outdated.
   *
   * @param provenUpTo for each signature that was asked with, a snapshot up to which no change can
   *     have matched it since the result was read
   */
  record Candidate(SharedResult result, Map<Signature, Snapshot> provenUpTo) {}

  /** Keeps other nodes waiting for this one's run of a select. */
  interface Claim {
    Claim NONE = () -> {};

    /** Call it after the result has been offered, if it will be. */
    void release();
  }

  default void start(String application) {}

  /** Whether a trip to the tier may save time on this select. */
  default boolean isWorthAsking(WatchedPlan plan, Object[] values) {
    return false;
  }

  /** One round trip. */
  default @Nullable Candidate find(WatchedPlan plan, RowsKey key, List<Signature> signatures) {
    return null;
  }

  /** Fills in the plan's {@code columnAnswers} with what another node's driver has said. */
  default void learnColumns(WatchedPlan plan, Object[] values) {}

  /** Null after waiting for another node's claim. */
  default @Nullable Claim claimOrAwait(WatchedPlan plan, RowsKey key) {
    return Claim.NONE;
  }

  /** The entry has just been filled with these rows, or repaired. It does not wait. */
  default void offer(StoredEntry entry, ResultRows rows) {}

  /** Every node can patch for itself, so this is only of use to those that lack the entry. */
  default void offerPatched(KeptEntry entry) {}

  /** Says what has become of a candidate. */
  default void note(TierEvent event) {}

  default @Nullable TierHealth health() {
    return null;
  }

  /** Call it while the feed still runs. */
  default void close() {}
}
