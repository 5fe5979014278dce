package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.feed.Drains;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.redis.client.Redis;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.Sizes;
import dev.transparentcache.internal.shared.SharedResult;
import dev.transparentcache.internal.shared.SharedTier;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives results to Redis in the background, once a drain with a full check of the catalog has
 * followed their fills and left them alive. A partition that was attached only for a while leaves
 * no trace in a fingerprint, so no other node could tell that a result shows its rows.
 */
final class Publisher {
  private static final long MAX_WAITING_BYTES = 16 << 20;

  /** The feed checks the catalog this soon after a fill anyway. */
  private static final long PATIENCE = Ticks.ofMillis(160);

  /** Selects that took this long are worth a check of their own. */
  private static final long DEAR = Ticks.ofMillis(5);

  private static final long SHORTEST_PAUSE = Ticks.ofMillis(10);

  private final Redis redis;
  private final Shelf shelf;
  private final Plans plans;
  private final SharedTier.Parts parts;
  private final Tallies tallies;

  // Guarded by this.
  private final Map<StoredEntry, Offer> offers = new LinkedHashMap<>();
  private final List<Release> releases = new ArrayList<>();
  private long waitingBytes;
  private long waitingCost;

  /** Used by the background thread alone. */
  private long checkedAt;

  private record Offer(
      StoredEntry entry, ResultRows rows, long bytes, long cost, long at, TierEvent kind) {}

  private record Release(String key, long at) {}

  Publisher(Redis redis, Shelf shelf, Plans plans, SharedTier.Parts parts, Tallies tallies) {
    this.redis = redis;
    this.shelf = shelf;
    this.plans = plans;
    this.parts = parts;
    this.tallies = tallies;
  }

  /** Returns whether the background thread has to look now. */
  boolean offer(StoredEntry entry, ResultRows rows, long cost) {
    long bytes = Sizes.ENTRY + rows.bytes();
    synchronized (this) {
      forget(offers.remove(entry));
      if (waitingBytes + bytes > MAX_WAITING_BYTES && !offers.isEmpty()) {
        tallies.note(TierEvent.DROPPED);
        return false;
      }
      offers.put(entry, new Offer(entry, rows, bytes, cost, Ticks.now(), TierEvent.PUBLISHED));
      waitingBytes += bytes;
      waitingCost += cost;
      return offers.size() == 1;
    }
  }

  /** Offers an entry that is not new. Returns false if there is no room for more. */
  synchronized boolean handOver(StoredEntry entry, ResultRows rows) {
    long bytes =
        Sizes.ENTRY
            + (entry instanceof KeptEntry kept ? kept.version().sheet().bytes() : rows.bytes());
    // New results need room too.
    if (waitingBytes + bytes > MAX_WAITING_BYTES / 4 * 3) {
      return false;
    } else if (offers.putIfAbsent(
            entry, new Offer(entry, rows, bytes, DEAR, Ticks.now(), TierEvent.HANDED_OVER))
        == null) {
      waitingBytes += bytes;
      waitingCost += DEAR;
    }
    return true;
  }

  /** After all that has been offered so far. */
  synchronized void release(String claim) {
    releases.add(new Release(claim, Ticks.now()));
  }

  synchronized boolean isReleasing(String claim) {
    return releases.stream().anyMatch(release -> release.key().equals(claim));
  }

  synchronized void discard() {
    offers.clear();
    releases.clear();
    waitingBytes = 0;
    waitingCost = 0;
  }

  /**
   * Publishes what is ready, and returns when to look again. With {@code now}, all is made ready.
   */
  long run(boolean now) {
    long start = Ticks.now();
    if (wantsCheck(now, start)) {
      checkedAt = start;
      parts.drains().inBackground(new Lease.Need(start, start), Drains.MAX_WAIT);
    }
    List<Offer> ready = new ArrayList<>();
    List<String> released = new ArrayList<>();
    boolean more = takeReady(ready, released);
    // After the lease, and before any entry is looked at.
    Cursor cursor = parts.feed().cursor();
    if (cursor != null) {
      publish(ready, cursor);
    }
    redis.work(commands -> Redis.all(released.stream().map(commands::delete).toList()));
    return more ? Ticks.now() + SHORTEST_PAUSE : Long.MAX_VALUE;
  }

  private synchronized boolean wantsCheck(boolean now, long time) {
    return !offers.isEmpty()
        && (now
            || (time - checkedAt >= SHORTEST_PAUSE
                && (!releases.isEmpty()
                    || waitingCost >= DEAR
                    || time - offers.values().iterator().next().at() >= PATIENCE)));
  }

  /** Returns whether any are left. */
  private synchronized boolean takeReady(List<Offer> ready, List<String> released) {
    long firstLeft = Long.MAX_VALUE;
    for (Iterator<Offer> waiting = offers.values().iterator(); waiting.hasNext(); ) {
      Offer offer = waiting.next();
      if (!parts.lease().satisfies(new Lease.Need(offer.at(), offer.at()))) {
        firstLeft = offer.at();
        break;
      }
      ready.add(offer);
      forget(offer);
      waiting.remove();
    }
    // The check needs a connection, and those who wait for the claim may hold them all.
    long overdue = Ticks.now() - Drains.MAX_WAIT;
    while (!releases.isEmpty()
        && (releases.get(0).at() < firstLeft || releases.get(0).at() < overdue)) {
      released.add(releases.remove(0).key());
    }
    return !offers.isEmpty();
  }

  private void forget(@Nullable Offer offer) {
    if (offer != null) {
      waitingBytes -= offer.bytes();
      waitingCost -= offer.cost();
    }
  }

  private void publish(List<Offer> ready, Cursor cursor) {
    Parcel parcel = new Parcel(shelf, cursor);
    for (Offer offer : ready) {
      WatchedPlan plan = (WatchedPlan) offer.entry().origin();
      SharedResult result =
          SharedResult.of(
              offer.entry(), offer.rows(), cursor, parts.contexts().askingBecause() != null);
      try {
        if (result != null) {
          parcel.add(plan, offer.entry().key(), result, offer.kind());
          plan.shape().activity().notShared(null);
        }
      } catch (Uncacheable e) {
        plans.refuse(plan, e.reason());
      }
      if (parcel.isFull()) {
        redis.work(parcel::send).forEach(tallies::note);
        parcel = new Parcel(shelf, cursor);
      }
    }
    redis.work(parcel::send).forEach(tallies::note);
  }
}
