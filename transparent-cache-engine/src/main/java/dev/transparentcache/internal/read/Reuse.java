package dev.transparentcache.internal.read;

import dev.transparentcache.internal.containment.Remainder;
import dev.transparentcache.internal.coverage.Assembly;
import dev.transparentcache.internal.coverage.Part;
import dev.transparentcache.internal.coverage.RemainderChoice;
import dev.transparentcache.internal.feed.History;
import dev.transparentcache.internal.index.Exposure;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.BasisRunner;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.plan.QueryShape;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.StoredEntry;
import dev.transparentcache.internal.store.Subject;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One lookup's way to a result from the rows of other entries.
 *
 * <p>The rows are worked on first, and the lease is asked for afterwards, so a search that finds
 * too little needs no drain. Parts are of one moment if none has changed by the end of a drain that
 * began after the latest was read.
 */
public final class Reuse {
  /**
   * One to find the parts, one after their backlogs, and as many again after what a drain brings.
   */
  private static final int MAX_ATTEMPTS = 4;

  private final Fills parts;
  private final Gate gate;
  private final Request request;
  private final Caller caller;
  private final Select select;
  private final History.Position start;

  /** Any rows that are found after it was taken show all that it sees. */
  private final Snapshot settled;

  private @Nullable Assembly assembly;
  private Assembly.@Nullable Answer answer;
  private boolean completed;
  private long searchNanos;

  /**
   * The select that is looked up.
   *
   * @param loads null for a query
   * @param rowsIfComplete as in {@link StoredEntry.Place}
   * @param subject what the eviction API would call its entry, if anything
   */
  public record Request(
      EntryStore store,
      RowsKey key,
      WatchedPlan plan,
      Subject.@Nullable Kind loads,
      int rowsIfComplete,
      Supplier<@Nullable Subject> subject) {}

  private Reuse(
      Fills parts, Gate gate, Request request, Caller caller, Select select, Cursor cursor) {
    this.parts = parts;
    this.gate = gate;
    this.request = request;
    this.caller = caller;
    this.select = select;
    this.settled = cursor.snapshot();
    this.start = parts.feed().history().position();
  }

  /** Null if the select can take no rows from others. */
  public static @Nullable Reuse begin(
      Fills parts, Gate gate, Request request, Caller caller, Select select) {
    Cursor cursor =
        parts.reusesRows() && request.plan().sharing().searching().tries()
            ? parts.feed().cursor()
            : null;
    if (cursor == null || request.plan().plan().rules().mayRound(request.key().values())) {
      return null;
    }
    Reuse reuse = new Reuse(parts, gate, request, caller, select, cursor);

    reuse.assembly =
        Assembly.of(
            parts.covers(),
            request.plan().sharing(),
            request.store(),
            request.key(),
            request.loads() == Subject.Kind.COLLECTION,
            reuse::partOf);
    return reuse.assembly == null ? null : reuse;
  }

  /** Null unless the cache has all the rows, and they are right for the caller. */
  public @Nullable ResultRows fromCache() throws SQLException {
    WatchedPlan plan = request.plan();
    boolean inPart =
        parts.settings().reuseRows() == Settings.Eagerness.ALWAYS
            || plan.sharing().remainders().prefersRemainder(plan.shape().activity().cost());

    try {

      for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        long began = Ticks.now();
        Assembly.Answer found = Objects.requireNonNull(assembly).fromCache(inPart);
        searchNanos = Ticks.now() - began;
        if (renewAny(found != null ? found.parts() : assembly.partsSoFar())) {
          continue;
        } else if (found == null) {
          return null;
        }
        long latest =
            found.parts().size() > 1
                ? found.parts().stream().mapToLong(Part::shownAt).max().orElseThrow()
                : 0;
        if (confirm(found, latest)) {
          return found.rows();
        }
      }
    } catch (Uncacheable e) {
      // The select runs as if there were no other entries.
    }
    assembly = null;
    return null;
  }

  /** Whether {@link #fromCache} has found some of the rows. */
  public boolean hasRemainder() {
    return assembly != null && assembly.isPartial() && select.hasTimeToSpare();
  }

  /**
   * Call it after {@link #fromCache}, in a transaction that has not written. Null if the select
   * should run whole.
   */
  public @Nullable ResultRows withRemainder() throws SQLException {
    Assembly partial = assembly;
    Remainder remainder = partial == null ? null : partial.remainder();
    WatchedPlan plan = request.plan();
    RemainderChoice choice = plan.sharing().remainders();
    long wholeCost = plan.shape().activity().cost();
    if (partial == null || remainder == null) {
      return null;
    }
    ObservedConnection connection = caller.connect();
    long began = Ticks.now();
    try {
      RemainderRows rest =
          RemainderRows.fetch(
              remainder,
              partial.outline(),
              request.key(),
              connection.link(),
              select,
              BasisRunner.patience(wholeCost, select.timeout()),
              parts.settings().maxResultSize(),
              parts.settings().maxResultSize() / partial.rowBytes());
      parts
          .contexts()
          .requireShareable(connection, connection.noteProbe(rest.probe()), plan.context());
      long fetched = Ticks.now();
      Assembly.Answer found = partial.completedBy(rest.rows());
      boolean drained =
          Objects.requireNonNull(parts.feed().cursor()).snapshot().covers(rest.probe().snapshot());
      if (confirm(found, drained ? 0 : fetched)) {
        choice.noteRun(searchNanos + rest.nanos() + Ticks.now() - fetched);
        completed = true;
        return found.rows();
      }
      choice.noteRun(Ticks.now() - began + wholeCost);
    } catch (SQLException | RuntimeException e) {
      plan.shape()
          .activity()
          .notKept("fetching just the rest failed: " + Setbacks.reason(e, connection));
      choice.noteWaste(Ticks.now() - began, wholeCost);
    }
    return null;
  }

  /** What the result is made of. */
  public List<Part> parts() {
    return Objects.requireNonNull(answer).parts();
  }

  /** The shapes whose entries the result is made of. */
  public List<QueryShape> sources() {
    return Objects.requireNonNull(answer).parts().stream()
        .map(part -> planOf(part).shape())
        .distinct()
        .toList();
  }

  /**
   * Gives the result an entry of its own, which is watched as any other, and outlives its parts.
   */
  public boolean publish(StoredEntry.Place place) {
    Assembly.Answer found = Objects.requireNonNull(answer);
    WatchedPlan plan = request.plan();
    if ((request.loads() != null && found.listsKeys() && !completed)
        || found.rows().bytes() > parts.settings().maxResultSize()) {
      // A batch of the same keys will hardly come again.
      return false;
    }
    StoredEntry entry =
        new StoredEntry(
            place,
            plan,
            new Arguments(place.key().values(), found.pageEnd()),
            settled,
            found.rows());
    entry.markSecondHand();
    List<Signature> signatures = plan.predicateSignatures();
    long readAt =
        found.parts().stream().mapToLong(part -> part.entry().readAt()).min().orElseThrow();
    boolean live =
        parts.enter(
                entry,
                plan,
                signatures,
                () -> start.replay(entry, signatures, (changes, reached) -> false))
            && place.store().publish(entry, found.rows(), readAt);
    if (live && completed) {
      parts.offer(entry, plan, found.rows(), found.sortedAsAWhole());
    }
    return live;
  }

  /** Works in the backlogs of just those entries that have proved useful as they stand. */
  private boolean renewAny(List<Part> useful) throws SQLException {
    boolean any = false;
    for (Part part : useful) {
      if (part.entry().isBehind()) {
        gate.rowsOf(part.entry(), caller, select);
        any = true;
      }
    }
    return any;
  }

  private @Nullable Part partOf(StoredEntry entry) {
    if (!request.store().mayTake(entry.readAt(), request.subject().get())
        || !entry.origin().isCurrent()) {
      return null;
    }
    request.plan().sharing().searching().paidOff();
    ((WatchedPlan) entry.origin()).sharing().lending().paidOff();
    ResultRows rows = entry.store().rowsOf(entry);
    if (rows == null || !(entry instanceof KeptEntry kept)) {
      return rows == null ? null : new Part(entry, rows, entry.filledAt());
    }
    KeptEntry.Version version = kept.version();
    return new Part(
        entry,
        version.sheet().rows(),
        settled.covers(version.at()) ? entry.filledAt() : version.shownAt());
  }

  private boolean confirm(Assembly.Answer found, long drainAfter) throws SQLException {
    select.rehearse(found.rows());
    // The session may have just read a reference to a row that the parts do not have.
    long mustShow = found.rows().count() < request.rowsIfComplete() ? caller.seen() : 0;
    // A row that is taken by its key may since have been replaced by one that its part would not
    // hold.
    gate.admit(request.plan(), caller, Math.max(drainAfter, mustShow), exposure());
    for (StoredEntry entry : found.parts().stream().map(Part::entry).distinct().toList()) {
      gate.admit((WatchedPlan) entry.origin(), caller, 0, new Exposure(entry));
    }
    for (Part part : found.parts()) {
      if (!part.entry().stillShows(part.rows()) || !planOf(part).isCurrent()) {
        return false;
      }
      caller.saw(part.shownAt());
    }

    answer = found;
    return request.plan().isCurrent();
  }

  private Exposure exposure() {
    return new Exposure(
        request.plan().predicateSignatures(), new Arguments(request.key().values(), List.of()));
  }

  private static WatchedPlan planOf(Part part) {
    return (WatchedPlan) part.entry().origin();
  }
}
