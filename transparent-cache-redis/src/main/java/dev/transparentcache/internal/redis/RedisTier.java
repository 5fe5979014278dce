package dev.transparentcache.internal.redis;

import dev.transparentcache.internal.feed.ChangeFeed;
import dev.transparentcache.internal.feed.FeedStatus;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.maintenance.Sheet;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.redis.client.Address;
import dev.transparentcache.internal.redis.client.Redis;
import dev.transparentcache.internal.redis.codec.Realm;
import dev.transparentcache.internal.redis.codec.Results;
import dev.transparentcache.internal.redis.codec.Unreadable;
import dev.transparentcache.internal.redis.revisions.Checked;
import dev.transparentcache.internal.redis.revisions.Question;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.report.TierHealth;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.settings.RedisSettings;
import dev.transparentcache.internal.shared.SharedResult;
import dev.transparentcache.internal.shared.SharedTier;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the application's threads ask of Redis. */
final class RedisTier implements SharedTier {
  /** Below this, running a select twice costs less than agreeing on who runs it. */
  private static final long DEAR = Ticks.ofMillis(10);

  private static final Duration MAX_CLAIM = Duration.ofSeconds(2);
  private static final long FIRST_POLL = Ticks.ofMillis(2);
  private static final long LONGEST_POLL = Ticks.ofMillis(50);

  /** Of the rows that every node patches for itself, each publishes a sample. */
  private static final long PATCHED_INTERVAL = Ticks.ofMillis(5);

  private final RedisSettings settings;
  private final ChangeFeed feed;
  private final FeedStatus status;
  private final Tallies tallies = new Tallies();
  private final Redis redis;
  private final Plans plans;
  private final Shelf shelf;
  private final Publisher publisher;
  private final Mover mover;
  private final Worker worker;
  private final Notes notes;

  /** Its updates race. */
  private volatile long nextPatchedAt;

  RedisTier(RedisSettings settings, Parts parts) {
    this.settings = settings;
    feed = parts.feed();
    status = parts.status();
    redis = new Redis(new Address(settings.uri()), settings.timeout(), this::failed);
    notes = new Notes(redis);
    plans = new Plans(settings.minCost(), redis::trip);
    mover = new Mover(redis, parts, settings.ttl(), tallies);
    shelf = new Shelf(plans, settings.ttl(), parts.settings().maxResultSize(), mover::noteUse);
    publisher = new Publisher(redis, shelf, plans, parts, tallies);
    worker =
        new Worker(
            redis,
            shelf,
            publisher,
            mover,
            new Handover(redis, publisher, plans, parts.stores()),
            feed);
  }

  @Override
  public void start(String application) {
    String namespace = settings.namespace().isEmpty() ? application : settings.namespace();
    shelf.name(() -> status.driver() + "/" + namespace);
    worker.start();
  }

  @Override
  public boolean isWorthAsking(WatchedPlan plan, Object[] values) {
    return redis.isUp() && plans.isShared(plan, values);
  }

  @Override
  public @Nullable Candidate find(WatchedPlan plan, RowsKey key, List<Signature> signatures) {
    return attempt(
        plan.shape().activity()::notShared,
        null,
        own -> {
          Realm realm = shelf.realmOf(own);
          String name = shelf.resultKey(realm, plan, key);
          List<Question> questions = Question.about(signatures, key.values(), realm);
          Answer answer =
              redis.ask(
                  commands ->
                      shelf
                          .read(commands, name)
                          .thenCombine(
                              Redis.all(
                                  questions.stream()
                                      .map(
                                          question ->
                                              shelf.readRevisions(
                                                  commands,
                                                  own,
                                                  question.table(),
                                                  question.axes(),
                                                  question.fields()))
                                      .toList()),
                              Answer::new));
          if (answer.sealed.length == 0) {
            tallies.note(TierEvent.ABSENT);
            return null;
          }
          SharedResult result = Results.of(realm.open(name, answer.sealed), realm.epoch());
          Map<Signature, Snapshot> proven = new HashMap<>();
          for (int i = 0; i < questions.size(); i++) {
            List<@Nullable String> revisions = answer.revisions.get(i);
            proven.putAll(questions.get(i).provenUpTo(revisions, result.at().snapshot()));
            if (Question.isDamaged(revisions)) {
              String damaged = questions.get(i).table().key(realm);
              redis.ask(commands -> commands.delete(damaged));
            }
            hurryIfBehind(revisions.get(0), own);
          }
          return new Candidate(result, proven);
        });
  }

  @Override
  public void learnColumns(WatchedPlan plan, Object[] values) {
    if (isWorthAsking(plan, values)) {
      attempt(
          plan.shape().activity()::notShared,
          null,
          own -> {
            Realm realm = shelf.realmOf(own);
            String name = shelf.columnsKey(realm, plan, values);
            byte[] sealed = redis.ask(commands -> shelf.read(commands, name));
            if (sealed.length > 0) {
              plan.columnAnswers(values).addCopy(realm.open(name, sealed));
            }
            return null;
          });
    }
  }

  @Override
  public @Nullable Claim claimOrAwait(WatchedPlan plan, RowsKey key) {
    long cost = plan.shape().activity().cost();
    if (cost != 0 && cost < DEAR) {
      return Claim.NONE;
    }
    return attempt(
        plan.shape().activity()::notShared,
        Claim.NONE,
        own -> {
          String name = shelf.claimKey(shelf.realmOf(own), plan, key);
          if (publisher.isReleasing(name)) {
            return Claim.NONE;
          } else if (redis.ask(commands -> commands.claim(name, MAX_CLAIM))) {
            return () -> {
              publisher.release(name);
              worker.wake();
            };
          }
          tallies.note(TierEvent.WAITED);
          awaitRelease(name);
          return null;
        });
  }

  @Override
  public void offer(StoredEntry entry, ResultRows rows) {
    WatchedPlan plan = (WatchedPlan) entry.origin();
    if (isWorthAsking(plan, entry.key().values())
        && publisher.offer(entry, rows, plan.shape().activity().cost())) {
      worker.wake();
    }
  }

  @Override
  public void offerPatched(KeptEntry entry) {
    long now = Ticks.now();
    if (now >= nextPatchedAt && isWorthAsking((WatchedPlan) entry.origin(), entry.key().values())) {
      Sheet sheet = entry.version().sheet();
      // At most about a megabyte a second.
      nextPatchedAt = now + Math.max(PATCHED_INTERVAL, 1000 * sheet.bytes());
      if (publisher.offer(entry, sheet.rows(), 0)) {
        worker.wake();
      }
    }
  }

  @Override
  public List<Note> exchange(Note own, boolean reads) {
    List<Note> others =
        attempt(reason -> {}, null, cursor -> notes.exchange(shelf.realmOf(cursor), own, reads));
    return others == null ? List.of() : others;
  }

  @Override
  public void note(TierEvent event) {
    tallies.note(event);
  }

  @Override
  public TierHealth health() {
    String problem = redis.problem();
    return new TierHealth(
        problem == null,
        problem == null ? "up" : "not in use: " + problem,
        Duration.ofNanos(redis.trip()),
        tallies.snapshot());
  }

  @Override
  public void close() {
    worker.close();
  }

  @SuppressWarnings("ArrayRecordComponent") // never changed
  private record Answer(byte[] sealed, List<List<@Nullable String>> revisions) {}

  /** Whatever goes wrong costs only the hit. */
  private <T> @Nullable T attempt(
      Consumer<String> refusals, @Nullable T otherwise, Function<Cursor, @Nullable T> call) {
    Cursor own = feed.cursor();
    try {
      return own == null ? otherwise : call.apply(own);
    } catch (Redis.Unavailable noted) {
      // The breaker has the reason.
    } catch (Unreadable e) {
      tallies.note(TierEvent.UNREADABLE);
    } catch (Uncacheable e) {
      refusals.accept(e.reason());
    } catch (RuntimeException e) {
      Logging.fault("asking Redis", e);
    }
    return otherwise;
  }

  private void awaitRelease(String claim) {
    long deadline = Ticks.now() + MAX_CLAIM.toNanos();
    long pause = FIRST_POLL;
    do {
      LockSupport.parkNanos(Math.min(pause, deadline - Ticks.now()));
      pause = Math.min(pause + pause / 2, LONGEST_POLL);
    } while (Ticks.now() < deadline && redis.ask(commands -> commands.exists(claim)));
  }

  private void hurryIfBehind(@Nullable String storedCursor, Cursor own) {
    Snapshot cursor = Checked.snapshot(storedCursor);
    if (cursor == null
        || feed.history().before(new Cursor(own.epoch(), cursor), Long.MAX_VALUE) == null) {
      mover.hurry();
      worker.wake();
    }
  }

  private void failed() {
    tallies.note(TierEvent.FAILED);
    worker.wake();
  }
}
