package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.redis.client.Redis;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.StoredEntry;
import dev.transparentcache.internal.store.Stores;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Has one running node publish its entries anew when another starts. The newcomer has no history,
 * and revisions alone cannot prove a range or a search on a table that has been written since.
 */
final class Handover {
  private static final Duration CALL_TIME = Duration.ofSeconds(5);

  private final Redis redis;
  private final Publisher publisher;
  private final Plans plans;
  private final Stores stores;

  /** The last call that was made or heard. */
  private byte @Nullable [] known;

  Handover(Redis redis, Publisher publisher, Plans plans, Stores stores) {
    this.redis = redis;
    this.publisher = publisher;
    this.plans = plans;
    this.stores = stores;
  }

  /** The first time it calls, and from then on it listens. */
  void check(Realm realm) {
    String key = realm.key("newcomer", List.of());
    if (known == null) {
      byte[] own = UUID.randomUUID().toString().getBytes(StandardCharsets.UTF_8);
      redis.work(commands -> commands.set(key, own, CALL_TIME));
      known = own;
      return;
    }
    byte[] call = redis.work(commands -> commands.get(key, 64));
    if (call.length > 0 && !Arrays.equals(call, known)) {
      known = call;
      if (stores.entries().anyMatch(StoredEntry::wasUsed)
          && redis.work(
              commands -> commands.claim(realm.key("handover", List.of(call)), CALL_TIME))) {
        give();
      }
    }
  }

  /** As many of the entries that have been served as the publisher has room for. */
  void give() {
    for (Iterator<StoredEntry> used = stores.entries().filter(this::isWanted).iterator();
        used.hasNext(); ) {
      StoredEntry entry = used.next();
      ResultRows rows = entry.store().peek(entry);
      if (rows != null && !publisher.handOver(entry, rows)) {
        return;
      }
    }
  }

  private boolean isWanted(StoredEntry entry) {
    // A batch that was put together from others is not in the order that PostgreSQL would give.
    boolean batch = entry.tag() != null && entry.tag().subject().id().isEmpty();
    return entry.wasUsed()
        && !(batch && entry.isSecondHand())
        && plans.isShared((WatchedPlan) entry.origin(), entry.key().values());
  }
}
