package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.redis.client.Commands;
import dev.transparentcache.internal.redis.client.Redis;
import dev.transparentcache.internal.redis.client.Script;
import dev.transparentcache.internal.redis.codec.KeyParts;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.redis.revisions.Checked;
import dev.transparentcache.internal.redis.revisions.TableId;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The keys of results and revisions, and the commands that read and write them. */
final class Shelf {
  /** A sheet and its rows take no more as bytes than this many times their size in memory. */
  private static final int BYTES_PER_ESTIMATED = 3;

  private final Plans plans;
  private final Duration lifetime;
  private final long maxBytes;
  private final Consumer<TableId> onUse;

  private volatile Supplier<String> namespace = () -> "";
  private volatile @Nullable Realm realm;

  Shelf(Plans plans, Duration lifetime, long maxResultSize, Consumer<TableId> onUse) {
    this.plans = plans;
    this.lifetime = lifetime;
    this.maxBytes = Math.min(maxResultSize, Integer.MAX_VALUE / 8) * BYTES_PER_ESTIMATED + 4096;
    this.onUse = onUse;
  }

  void name(Supplier<String> application) {
    namespace = application;
  }

  Realm realmOf(Cursor cursor) {
    Realm last = realm;
    if (last == null || !last.epoch().equals(cursor.epoch())) {
      last = new Realm(namespace.get(), cursor.epoch());
      realm = last;
    }
    return last;
  }

  String resultKey(Realm in, WatchedPlan plan, RowsKey key) {
    return in.key("result", KeyParts.ofResult(plans.nameOf(plan), key));
  }

  /** In the result's slot, so that its release comes after the result. */
  String claimKey(Realm in, WatchedPlan plan, RowsKey key) {
    return in.key("claim", KeyParts.ofResult(plans.nameOf(plan), key));
  }

  String columnsKey(Realm in, WatchedPlan plan, Object[] values) {
    return in.key("columns", KeyParts.ofColumns(plans.nameOf(plan), values));
  }

  /** Empty if there is none. A longer value is cut off, and so cannot be opened. */
  CompletableFuture<byte[]> read(Commands redis, String key) {
    return redis.get(key, maxBytes);
  }

  /** Throws {@link Uncacheable} if the value cannot be stored. */
  byte[] seal(Realm in, String key, List<?> value) {
    byte[] sealed = in.seal(key, value);
    if (sealed.length > maxBytes) {
      throw new Uncacheable(
          "as bytes it is far larger than " + Settings.PREFIX + "max_result_size");
    }
    return sealed;
  }

  CompletableFuture<String> write(Commands redis, String key, byte[] sealed) {
    return redis.set(key, sealed, lifetime);
  }

  /** Loads the cipher and the client's classes, for which a first lookup has no time. */
  CompletableFuture<?> rehearse(Commands redis, Cursor own) {
    Realm in = realmOf(own);
    String key = in.key("result", List.of());
    return read(redis, key)
        .thenCombine(
            Redis.all(List.of(redis.exists(key))),
            (none, absent) -> in.open(key, seal(in, key, List.of())));
  }

  /** Revisions that were not being kept are from then on. */
  CompletableFuture<List<@Nullable String>> readRevisions(
      Commands redis, Cursor own, TableId table, List<String> axes, List<String> fields) {
    onUse.accept(table);
    List<String> arguments =
        new ArrayList<>(
            List.of(
                Checked.of(own.snapshot()),
                Long.toString(lifetime.toMillis()),
                Integer.toString(axes.size())));
    arguments.addAll(axes);
    arguments.addAll(fields);
    return redis.run(Script.READ_REVISIONS, List.of(table.key(realmOf(own))), arguments);
  }
}
