package dev.transparentcache.internal.read;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.feed.History;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.maintenance.Basis;
import dev.transparentcache.internal.maintenance.Found;
import dev.transparentcache.internal.maintenance.Frame;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.maintenance.Sheet;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.report.TierEvent;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.shared.SharedResult;
import dev.transparentcache.internal.shared.SharedTier;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One miss's way to another node's result. That enters the cache as a fill would which began long
 * ago: the tier's revisions answer for the first stretch, and this node's history for the rest.
 * From then on it is an ordinary entry, and is served as one.
 */
public final class SharedLookup {
  /** The reason of such a hit. */
  public static final String HIT = "shared";

  /** About what checking one change of the history takes. */
  private static final long NANOS_PER_CHANGE = 200;

  private static final long ALWAYS_CHECKED_CHANGES = 2000;

  private final Fills parts;
  private final WatchedPlan plan;
  private final RowsKey key;
  private final Select select;
  private final Places places;
  private final boolean askedItsConnection;

  /** Where the select's entry goes. */
  public interface Places {
    /** Null if the select must run. */
    StoredEntry.@Nullable Place of(ResultRows rows);
  }

  private SharedLookup(Fills parts, WatchedPlan plan, RowsKey key, Select select, Places places) {
    this.parts = parts;
    this.plan = plan;
    this.key = key;
    this.select = select;
    this.places = places;
    this.askedItsConnection = parts.contexts().askingBecause() != null;
  }

  /** Null unless other nodes should be asked. */
  public static @Nullable SharedLookup begin(
      Fills parts, WatchedPlan plan, RowsKey key, Caller caller, Select select, Places places) {
    if (!parts.shared().isWorthAsking(plan, key.values())) {
      return null;
    }
    ObservedConnection connection = caller.connection();
    return connection != null && connection.hasWritten()
        ? null
        : new SharedLookup(parts, plan, key, select, places);
  }

  /** Returns whether the key has an entry now. */
  public boolean take() {
    Basis basis = plan.keeper().earnedBasis();
    SharedTier.Candidate candidate =
        parts
            .shared()
            .find(
                plan,
                key,
                basis == null
                    ? plan.predicateSignatures()
                    : Stream.concat(
                            plan.predicateSignatures().stream(), basis.signatures().stream())
                        .toList());
    if (candidate == null) {
      return false;
    }
    if (plan.shape().activity().cost() == 0 && candidate.result().cost() > 0) {
      plan.shape().activity().measured(candidate.result().cost());
    }
    boolean taken;
    try {
      taken = enter(candidate, basis);
    } catch (Uncacheable | Inexact | Found.TooLarge unfit) {
      taken = false;
    }
    parts.shared().note(taken ? TierEvent.HIT : TierEvent.OUTDATED);
    return taken;
  }

  /**
   * Moves an entry forward to another node's sheet, if that shows some of its backlog. The entry
   * hears of every change itself, so nothing has to be proved.
   */
  static boolean advance(Fills parts, KeptEntry entry, KeptEntry.Version behind) {
    WatchedPlan plan = (WatchedPlan) entry.origin();
    // The keys of a bloom signature were chosen for this node's rows.
    SharedTier.Candidate candidate =
        parts.shared().isWorthAsking(plan, entry.key().values())
                && plan.plan().watches().stream().allMatch(watch -> watch.range() == null)
            ? parts.shared().find(plan, entry.key(), List.of())
            : null;
    if (candidate == null) {
      return false;
    }
    SharedResult result = candidate.result();
    SharedResult.Kept kept = result.kept();
    Snapshot at = result.at().snapshot();
    List<Object> watchedUpTo = entry.arguments().pageEnd();
    Frame frame = behind.sheet().frame();
    boolean usable =
        kept != null
            && kept.isOf(frame.basis())
            && kept.source().stamp().equals(entry.stamp())
            && !entry.isOfEntities()
            && entry
                .store()
                .mayTake(result.readAt(), entry.tag() == null ? null : entry.tag().subject())
            && at.covers(behind.at())
            && behind.backlog().stream().anyMatch(change -> at.sees(change.xid()))
            && (watchedUpTo.isEmpty() || watchedUpTo.equals(result.pageEnd()));
    try {
      if (kept != null && usable) {
        entry.takeRowsReadAt(result.readAt());
        entry.advance(Sheet.restore(frame, kept.contents()), at);
      }
    } catch (Uncacheable | Inexact | Found.TooLarge unfit) {
      usable = false;
    }
    parts.shared().note(usable ? TierEvent.HIT : TierEvent.OUTDATED);
    return usable;
  }

  private boolean enter(SharedTier.Candidate candidate, @Nullable Basis basis) {
    SharedResult result = candidate.result();
    if (result.connectionsDiffer() && !askedItsConnection) {
      // This node may never miss often enough to find that out, and has not asked for this lookup.
      parts.contexts().askFromNowOn("another node has found that they differ");
      return false;
    }
    SharedResult.Kept kept =
        basis != null && result.kept() != null && result.kept().isOf(basis) ? result.kept() : null;
    List<Signature> signatures =
        kept == null ? plan.predicateSignatures() : Objects.requireNonNull(basis).signatures();
    History.Position start = startOfHistory(candidate, signatures);
    if (start == null || result.rows().bytes() > parts.settings().maxResultSize()) {
      return false;
    }
    select.rehearse(result.rows());
    StoredEntry.Place place = places.of(result.rows());
    if (place == null
        || !place
            .store()
            .mayTake(result.readAt(), place.tag() == null ? null : place.tag().subject())) {
      return false;
    } else if (place.store().find(key) != null) {
      // Another thread was quicker, and its readers should keep their entry.
      return true;
    }
    plan.keeper().noteRows(result.rows());
    Snapshot at = result.at().snapshot();
    StoredEntry entry =
        kept == null
            ? new StoredEntry(
                place, plan, new Arguments(key.values(), result.pageEnd()), at, result.rows())
            : new KeptEntry(
                place,
                plan,
                plan.keeper(),
                at,
                restore(Objects.requireNonNull(basis), kept),
                at,
                kept.source());
    entry.markSecondHand();
    ResultRows shown =
        entry instanceof KeptEntry own ? own.version().sheet().rows() : result.rows();
    boolean live =
        parts.enter(entry, plan, signatures, () -> catchUp(entry, start, signatures))
            && place
                .store()
                .publish(entry, kept == null ? shown : ResultRows.NONE, result.readAt());
    if (live) {
      parts.offer(entry, plan, shown, true);
      plan.keeper().noteTaken(key);
      select.firstToRead(entry);
    }
    return live;
  }

  /** Null if the history does not reach back to where the revisions end. */
  private History.@Nullable Position startOfHistory(
      SharedTier.Candidate candidate, List<Signature> signatures) {
    SharedResult result = candidate.result();
    Snapshot proven =
        signatures.stream()
            .map(signature -> Objects.requireNonNull(candidate.provenUpTo().get(signature)))
            .reduce((one, other) -> one.covers(other) ? other : one)
            .orElse(result.at().snapshot());
    return parts
        .feed()
        .history()
        .before(
            new Cursor(result.at().epoch(), proven),
            Math.max(ALWAYS_CHECKED_CHANGES, result.cost() / NANOS_PER_CHANGE));
  }

  private Sheet restore(Basis basis, SharedResult.Kept kept) {
    long maxBytes = parts.settings().maxResultSize();
    return Sheet.restore(
        Frame.of(
            basis, key, plan.sharing().addedWindow(key), maxBytes, plan.keeper().rowsIn(maxBytes)),
        kept.contents());
  }

  private static boolean catchUp(
      StoredEntry entry, History.Position start, List<Signature> signatures) {
    return entry instanceof KeptEntry kept
        ? kept.open(listener -> start.replay(entry, signatures, listener))
        : start.replay(entry, signatures, (changes, reached) -> false);
  }
}
