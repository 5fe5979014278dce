package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.redis.client.Commands;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.redis.codec.Results;
import dev.transparentcache.internal.redis.revisions.Question;
import dev.transparentcache.internal.redis.revisions.TableId;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.rows.ColumnAnswers;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.shared.SharedResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The results that go to Redis in one round trip, with the axes that will prove them. */
final class Parcel {
  /** A lookup may be behind so much on the connection. */
  private static final int MAX_BYTES = 128 << 10;

  private final Shelf shelf;
  private final Cursor cursor;
  private final Realm realm;
  private final Map<String, byte[]> values = new LinkedHashMap<>();
  private final Map<TableId, Set<String>> axes = new HashMap<>();
  private final List<TierEvent> kinds = new ArrayList<>();
  private long bytes;

  Parcel(Shelf shelf, Cursor cursor) {
    this.shelf = shelf;
    this.cursor = cursor;
    this.realm = shelf.realmOf(cursor);
  }

  /** Throws {@code Uncacheable} if the result cannot be stored. */
  void add(WatchedPlan plan, RowsKey key, SharedResult result, TierEvent kind) {
    String name = shelf.resultKey(realm, plan, key);
    byte[] value = shelf.seal(realm, name, Results.plain(result));
    values.put(name, value);
    bytes += value.length;
    kinds.add(kind);
    ColumnAnswers columns = plan.columnAnswers(key.values());
    if (!columns.isEmpty()) {
      values.computeIfAbsent(
          shelf.columnsKey(realm, plan, key.values()),
          own -> shelf.seal(realm, own, columns.copy()));
    }
    for (Question question : Question.about(plan.predicateSignatures(), key.values(), realm)) {
      axes.computeIfAbsent(question.table(), table -> new LinkedHashSet<>())
          .addAll(question.axes());
    }
  }

  boolean isFull() {
    return bytes >= MAX_BYTES;
  }

  /** Yields the kind of each result. */
  CompletableFuture<List<TierEvent>> send(Commands redis) {
    List<CompletableFuture<?>> answers = new ArrayList<>();
    axes.forEach(
        (table, own) ->
            answers.add(shelf.readRevisions(redis, cursor, table, List.copyOf(own), List.of())));
    values.forEach((key, value) -> answers.add(shelf.write(redis, key, value)));
    return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> kinds);
  }
}
