package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.feed.Drains;
import dev.transparentcache.internal.feed.Lease;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.ChangeLog;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.redis.client.Commands;
import dev.transparentcache.internal.redis.client.Redis;
import dev.transparentcache.internal.redis.client.Script;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.redis.revisions.Axis;
import dev.transparentcache.internal.redis.revisions.Checked;
import dev.transparentcache.internal.redis.revisions.Move;
import dev.transparentcache.internal.redis.revisions.Revision;
import dev.transparentcache.internal.redis.revisions.TableId;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.shared.SharedTier;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves Redis's revisions forward from Redis's own cursors, by reading the log. Nodes take turns to
 * save work. Any two may also move at once, since a move is stored only on the state it was made
 * for.
 */
final class Mover {
  static final Duration INTERVAL = Duration.ofMillis(250);

  private static final long MAX_LOG_WAIT = Ticks.ofMillis(1000);

  /** Even out of turn. */
  private static final long SHORTEST_PAUSE = Ticks.ofMillis(50);

  private static final List<String> HEADER = List.of("cursor", "axes");

  private final Redis redis;
  private final SharedTier.Parts parts;
  private final Duration lifetime;
  private final Tallies tallies;
  private final Set<TableId> used = ConcurrentHashMap.newKeySet();
  private volatile boolean urgent = true;

  // Used by the background thread alone.
  private final Set<TableId> listed = new HashSet<>();
  private long triedAt;
  private long forgottenAt;
  private @Nullable Cursor triedFor;

  /** A table's revisions as they were found. The header is as Redis has it. */
  private record State(
      TableId table, String key, List<@Nullable String> header, Cursor cursor, List<Axis> axes) {}

  Mover(Redis redis, SharedTier.Parts parts, Duration lifetime, Tallies tallies) {
    this.redis = redis;
    this.parts = parts;
    this.lifetime = lifetime;
    this.tallies = tallies;
  }

  void noteUse(TableId table) {
    if (!used.contains(table)) {
      used.add(table);
    }
  }

  /** Redis may have lost its list of tables, and its revisions are behind. */
  void startOver() {
    listed.clear();
    urgent = true;
  }

  /** Redis is further behind than this node's history reaches. */
  void hurry() {
    urgent = true;
  }

  /** An idle node's cursor seldom moves, so it seldom reads the log. */
  void moveIfDue(Realm realm, Cursor own) {
    long waited = Ticks.now() - triedAt;
    if (triedFor != null && !triedFor.epoch().equals(own.epoch())) {
      listed.clear();
    }
    boolean moved = triedFor == null || !triedFor.snapshot().covers(own.snapshot());
    if (!listed.containsAll(used)
        || (urgent ? waited >= SHORTEST_PAUSE : moved && waited >= INTERVAL.toNanos())) {
      triedFor = own;
      move(realm, urgent);
    }
  }

  /** After the application has cleared its cache, no node that starts can prove an older result. */
  void forgetIfCleared(Realm realm) {
    long clearedAt = parts.stores().clearedAt();
    if (clearedAt > forgottenAt
        && parts.drains().inBackground(new Lease.Need(clearedAt, -1), Drains.MAX_WAIT)) {
      List<TableId> tables =
          takeTurn(realm, true).stream().map(TableId::parse).filter(Objects::nonNull).toList();
      redis.work(
          commands ->
              Redis.all(tables.stream().map(table -> commands.delete(table.key(realm))).toList()));
      forgottenAt = clearedAt;
    }
  }

  void move(Realm realm, boolean outOfTurn) {
    urgent = false;
    triedAt = Ticks.now();
    List<State> states = states(realm, takeTurn(realm, outOfTurn));
    Cursor oldest =
        states.stream()
            .map(State::cursor)
            .reduce((one, other) -> one.snapshot().covers(other.snapshot()) ? other : one)
            .orElse(null);
    ChangeLog.Batch batch = oldest == null ? null : readLog(oldest);
    Cursor reached = batch == null ? null : batch.header().cursor();
    if (batch == null || reached == null || !reached.epoch().equals(realm.epoch())) {
      return;
    }
    Map<Long, List<Change>> byTable =
        batch.changes().stream().collect(Collectors.groupingBy(Change::table));
    List<Function<Commands, CompletableFuture<Boolean>>> steps = new ArrayList<>();
    for (State state : states) {
      Snapshot from = state.cursor().snapshot();
      List<Change> changes =
          byTable.getOrDefault(state.table().oid(), List.of()).stream()
              .filter(change -> !from.sees(change.xid()))
              .toList();
      if (!batch.header().continues(state.cursor())
          || changes.stream().anyMatch(change -> change.xid() == Change.ANY_TRANSACTION)) {
        // Missing revisions mean that everything has just changed.
        steps.add(commands -> commands.delete(state.key()).thenApply(count -> true));
      } else if (!from.covers(reached.snapshot())) {
        Map<String, Revision> revisions = Move.of(state.table(), state.axes(), changes, realm);
        steps.add(commands -> store(commands, state, revisions, reached));
      }
    }
    if (redis
        .work(commands -> Redis.all(steps.stream().map(step -> step.apply(commands)).toList()))
        .contains(true)) {
      tallies.note(TierEvent.MOVED);
    }
  }

  /** All nodes' tables, or none if it is another node's turn. */
  private List<String> takeTurn(Realm realm, boolean outOfTurn) {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                Long.toString(2 * lifetime.toMillis()),
                Long.toString(INTERVAL.toMillis()),
                outOfTurn ? "1" : "0"));
    for (Iterator<TableId> tables = used.iterator(); tables.hasNext(); tables.remove()) {
      TableId table = tables.next();
      listed.add(table);
      arguments.add(table.toString());
    }
    return redis
        .work(
            commands ->
                commands.run(
                    Script.TAKE_TURN,
                    List.of(tablesKey(realm), realm.key("turn", List.of())),
                    arguments))
        .stream()
        .filter(Objects::nonNull)
        .toList();
  }

  private List<State> states(Realm realm, List<String> members) {
    List<TableId> tables = members.stream().map(TableId::parse).filter(Objects::nonNull).toList();
    List<List<@Nullable String>> headers =
        redis.work(
            commands ->
                Redis.all(
                    tables.stream()
                        .map(table -> commands.fields(table.key(realm), HEADER))
                        .toList()));
    List<State> states = new ArrayList<>();
    for (int i = 0; i < tables.size(); i++) {
      TableId table = tables.get(i);
      List<@Nullable String> header = headers.get(i);
      Snapshot cursor = Checked.snapshot(header.get(0));
      String axes = header.get(1);
      if (cursor != null && axes != null) {
        states.add(
            new State(
                table,
                table.key(realm),
                header,
                new Cursor(realm.epoch(), cursor),
                Stream.of(axes.split(" ")).map(Axis::parse).filter(Objects::nonNull).toList()));
      } else {
        // It has expired or is damaged. Its next use makes it anew, and lists it again.
        listed.remove(table);
        redis.work(
            commands ->
                commands
                    .delete(table.key(realm))
                    .thenCombine(
                        commands.removeMember(tablesKey(realm), table.toString()), Long::sum));
      }
    }
    return states;
  }

  private ChangeLog.@Nullable Batch readLog(Cursor since) {
    AtomicReference<ChangeLog.@Nullable Batch> batch = new AtomicReference<>();
    parts
        .jobs()
        .call(
            link -> batch.set(ChangeLog.readSince(link, since, parts.settings().maxDrainRows())),
            MAX_LOG_WAIT);
    return batch.get();
  }

  private static CompletableFuture<Boolean> store(
      Commands commands, State state, Map<String, Revision> revisions, Cursor reached) {
    List<String> fields = List.copyOf(revisions.keySet());
    return commands
        .fields(state.key(), Stream.concat(HEADER.stream(), fields.stream()).toList())
        .thenCompose(
            stored -> {
              if (!stored.subList(0, HEADER.size()).equals(state.header())) {
                return CompletableFuture.completedFuture(false);
              }
              List<String> arguments = new ArrayList<>();
              state.header().forEach(part -> arguments.add(Objects.requireNonNull(part)));
              arguments.add(Checked.of(reached.snapshot()));
              for (int i = 0; i < fields.size(); i++) {
                arguments.add(fields.get(i));
                arguments.add(
                    Objects.requireNonNull(revisions.get(fields.get(i)))
                        .after(stored.get(HEADER.size() + i)));
              }
              return commands
                  .run(Script.MOVE_REVISIONS, List.of(state.key()), arguments)
                  .thenApply(reply -> reply.contains("1"));
            });
  }

  private static String tablesKey(Realm realm) {
    return realm.key("tables", List.of());
  }
}
