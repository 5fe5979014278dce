package dev.transparentcache.internal.read;

import dev.transparentcache.internal.feed.History;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.ProbedSelect;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.maintenance.Found;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.maintenance.Sheet;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.BoundRanges;
import dev.transparentcache.internal.plan.QueryShape;
import dev.transparentcache.internal.plan.Refusals;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.IndexKeys;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.TableWatch;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One run of a select from which entries may be cached.
 *
 * <p>Nothing is registered while the select runs. Afterwards the signatures enter the index, and
 * then the batches drained in the meantime are checked against them.
 */
public final class Fill {
  private final Fills parts;
  private final ObservedConnection connection;
  private final SessionContext context;
  private final History.Position start;
  private final long began = Ticks.now();

  /** No later than any state that the select or a fetch of keys saw. */
  private @Nullable Snapshot snapshot;

  Fill(Fills parts, ObservedConnection connection, SessionContext context) {
    this.parts = parts;
    this.connection = connection;
    this.context = context;
    this.start = parts.feed().history().position();
    parts.schedule().noteFill(began);
  }

  /**
   * The plan's signatures, fetching the keys of those that are bloom signatures. Call it before the
   * select: a write between the two then counts as a write after both.
   */
  public List<Signature> signatures(WatchedPlan plan, Object[] values, int rowsToPageEnd)
      throws SQLException {
    if (plan.plan().rules().mayRound(values)) {
      plan.shape()
          .activity()
          .widened(
              "some executions mixed floats with other numbers in a list, which PostgreSQL then"
                  + " rounds");
      return plan.plan().watches().stream()
          .map(watch -> new Signature(watch.forAnyRow(), List.of()))
          .toList();
    }
    return withKeys(plan, plan.predicateSignatures(), values, rowsToPageEnd);
  }

  /** Where the keys of a range come from. */
  interface KeySource {
    Optional<IndexKeys.RangeKeys> of(Relation.Index index, IndexKeys.Range range)
        throws SQLException;
  }

  List<Signature> withKeys(
      WatchedPlan plan, List<Signature> predicates, Object[] values, int rowsToPageEnd)
      throws SQLException {
    return withKeys(
        plan,
        predicates,
        values,
        rowsToPageEnd,
        (index, range) ->
            mayAskForKeys()
                ? IndexKeys.inRange(connection.link(), index, range)
                : Optional.empty());
  }

  boolean mayAskForKeys() throws SQLException {
    return parts.contexts().canDrainOn(connection);
  }

  /** The source is asked in the order of the signatures and their ranges. */
  List<Signature> withKeys(
      WatchedPlan plan,
      List<Signature> predicates,
      Object[] values,
      int rowsToPageEnd,
      KeySource source)
      throws SQLException {
    List<Signature> signatures = predicates;
    for (int i = 0; i < signatures.size(); i++) {
      TableWatch watch = signatures.get(i).watch();
      if (watch.range() != null) {
        List<IndexKeys.Keys> keys =
            keys(watch.range(), new Arguments(values, List.of()), rowsToPageEnd, source);
        if (keys.isEmpty()) {
          plan.shape()
              .activity()
              .widened(
                  "some executions got no bloom signature on "
                      + watch.range().index().name()
                      + ": the table was empty, the range held more than "
                      + IndexKeys.MAX_KEYS
                      + " rows, or a value's type did not fit the index");
        }
        signatures = new ArrayList<>(signatures);
        signatures.set(i, new Signature(watch, keys));
      }
    }
    return signatures;
  }

  /**
   * Throws {@link Uncacheable} unless the server confirms that the select's result may be shared.
   *
   * @param shape the select's, if it has a plan of its own
   */
  public void verify(ProbedSelect select, @Nullable QueryShape shape) throws SQLException {
    SessionProbe probe = select.probe();
    if (shape != null && probe != null) {
      shape.activity().measured(select.nanos());
    }
    if (select.wasRewritten()) {
      if (shape != null) {
        shape.plans().markRewritten();
        parts.stores().evictOutdated();
      }
      throw Refusals.REWRITTEN;
    } else if (probe == null) {
      throw new Uncacheable("it did not run on the connection that was observed");
    }
    verify(probe);
  }

  /** As the other form, for a statement of the cache's own. */
  public void verify(SessionProbe probe) throws SQLException {
    parts.contexts().requireShareable(connection, probe, context);
    snapshot = snapshot == null ? probe.snapshot() : snapshot;
  }

  /** Call it after {@link #verify}. Returns whether the rows are now cached. */
  public boolean publish(
      StoredEntry.Place place,
      ResultRows rows,
      WatchedPlan plan,
      Arguments arguments,
      List<Signature> signatures)
      throws SQLException {
    StoredEntry entry = keep(place, rows, plan, arguments, signatures);
    if (entry != null) {
      parts.shared().offer(entry, rows);
    }
    return entry != null;
  }

  /** As {@link #publish}, for a load's row that is a by-product. Other nodes do not get it. */
  public boolean publishSeed(StoredEntry.Place place, ResultRows rows, WatchedPlan plan)
      throws SQLException {
    return keep(
            place,
            rows,
            plan,
            new Arguments(place.key().values(), List.of()),
            plan.predicateSignatures())
        != null;
  }

  private @Nullable StoredEntry keep(
      StoredEntry.Place place,
      ResultRows rows,
      WatchedPlan plan,
      Arguments arguments,
      List<Signature> signatures)
      throws SQLException {
    plan.keeper().noteRows(rows);
    StoredEntry entry =
        new StoredEntry(place, plan, arguments, Objects.requireNonNull(snapshot), rows);
    return enter(
                entry,
                plan,
                signatures,
                () -> start.replay(entry, signatures, (changes, reached) -> false))
            && store(entry, rows, plan, rows)
        ? entry
        : null;
  }

  /**
   * As {@link #publish}, for an entry that takes the changes which have overtaken it as its
   * backlog.
   */
  boolean publishKept(
      StoredEntry.Place place,
      Sheet sheet,
      Found basis,
      WatchedPlan plan,
      List<Signature> signatures)
      throws SQLException {
    KeptEntry entry =
        new KeptEntry(
            place,
            plan,
            plan.keeper(),
            Objects.requireNonNull(snapshot),
            sheet,
            basis.snapshot(),
            new KeptEntry.Source(basis.nanos(), basis.stamp()));
    boolean live =
        enter(
                entry,
                plan,
                signatures,
                () -> entry.open(listener -> start.replay(entry, signatures, listener)))
            && store(entry, ResultRows.NONE, plan, sheet.rows());
    if (live) {
      parts.shared().offer(entry, sheet.rows());
    }
    return live;
  }

  ObservedConnection connection() {
    return connection;
  }

  private boolean store(StoredEntry entry, ResultRows inTier, WatchedPlan plan, ResultRows shown) {
    boolean live = entry.store().publish(entry, inTier, began);
    if (live) {
      parts.offer(entry, plan, shown, true);
    }
    return live;
  }

  private boolean enter(
      StoredEntry entry, WatchedPlan plan, List<Signature> signatures, BooleanSupplier catchUp)
      throws SQLException {
    if (!plan.context().equals(context)) {
      // One select has several plans, and this one was chosen before the connection was asked.
      return false;
    }
    plan.requireUnshadowed(connection);
    return parts.enter(entry, plan, signatures, catchUp);
  }

  private List<IndexKeys.Keys> keys(
      IndexRange range, Arguments arguments, int rowsToPageEnd, KeySource source)
      throws SQLException {
    List<IndexKeys.Keys> keys = new ArrayList<>();
    for (IndexKeys.Range bound : BoundRanges.bind(range, arguments, rowsToPageEnd)) {
      IndexKeys.RangeKeys found = source.of(range.index(), bound).orElse(null);
      // With no row in or beside the range, a new one would have no neighbour to give it away.
      if (found == null || found.keys().isEmpty()) {
        return List.of();
      }
      snapshot = snapshot == null ? found.snapshot() : snapshot;
      keys.add(found.keys());
    }
    return keys;
  }
}
