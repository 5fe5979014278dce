package dev.transparentcache.internal.core;

import dev.transparentcache.internal.feed.History;
import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.SignatureInspector;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.BoundRanges;
import dev.transparentcache.internal.postgres.IndexKeys;
import dev.transparentcache.internal.postgres.SessionContext;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.Probe;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One run of a select from which entries may be cached.
 *
 * <p>Nothing is registered while the select runs. Afterwards the signatures enter the index, and
 * then the batches drained in the meantime are checked against them.
 */
@SuppressWarnings("StaticAssignmentOfThrowable") // these have no stack trace
public final class Fill {
  static final Uncacheable WRITTEN = new Uncacheable("its transaction has written or locked rows");
  static final Uncacheable REWRITTEN =
      new Uncacheable("a StatementInspector rewrites it, which a hit would skip");

  private final Engine engine;
  private final ObservedConnection connection;
  private final SessionContext context;
  private final History.Position start;
  private final long began = Ticks.now();

  /** No later than any state that the select or a fetch of keys saw. */
  private @Nullable Snapshot snapshot;

  /** Call it before the select runs, and after the plans that will be published under are known. */
  public Fill(Engine engine, ObservedConnection connection, SessionContext context) {
    requireUnwritten(connection);
    this.engine = engine;
    this.connection = connection;
    this.context = context;
    this.start = engine.feed().history().position();
    // Has the schema checked around a fill too. Otherwise a partition could be attached, read into
    // an entry and detached again, and leave no trace for the check before the first hit.
    engine.worker().noteRead(began);
  }

  /** What a transaction reads after a write is not for others to see. */
  public static void requireUnwritten(ObservedConnection connection) {
    if (connection.hasWritten()) {
      throw WRITTEN;
    }
  }

  /**
   * The plan's signatures, fetching the keys of those that are bloom signatures. Call it before the
   * select: a write between the two then counts as a write after both.
   */
  public List<Signature> signatures(WatchedPlan plan, Object[] values, int rowsToPageEnd)
      throws SQLException {
    if (plan.plan().rules().mayRound(values)) {
      plan.shape()
          .widened(
              "some executions mixed floats with other numbers in a list, which PostgreSQL then"
                  + " rounds");
      return plan.plan().probes().stream()
          .map(probe -> new Signature(probe.forAnyRow(), List.of()))
          .toList();
    }
    List<Signature> signatures = plan.predicateSignatures();
    for (int i = 0; i < signatures.size(); i++) {
      Probe probe = signatures.get(i).probe();
      if (probe.range() != null) {
        List<IndexKeys.Keys> keys =
            keys(probe.range(), new Arguments(values, List.of()), rowsToPageEnd);
        if (keys.isEmpty()) {
          plan.shape()
              .widened(
                  "some executions got no bloom signature on "
                      + probe.range().index().name()
                      + ": the table was empty, the range held more than "
                      + IndexKeys.MAX_KEYS
                      + " rows, or a value's type did not fit the index");
        }
        signatures = new ArrayList<>(signatures);
        signatures.set(i, new Signature(probe, keys));
      }
    }
    return signatures;
  }

  /**
   * Throws {@link Uncacheable} unless the server confirms that the select's result may be shared.
   */
  public void verify(SignatureInspector inspector, @Nullable QueryShape shape) throws SQLException {
    SessionProbe probe = inspector.probe();
    if (inspector.wasRewritten()) {
      if (shape != null) {
        shape.markRewritten();
        engine.stores().evictOutdated();
      }
      throw REWRITTEN;
    } else if (probe == null) {
      throw new Uncacheable("it did not run on the connection that was observed");
    } else if (!engine.contexts().accept(connection, probe).equals(context)) {
      throw new Uncacheable("its connection had another role or other settings than expected");
    } else if (probe.writing()) {
      throw WRITTEN;
    }
    snapshot = snapshot == null ? probe.snapshot() : snapshot;
  }

  /** What is to be cached, and how it is watched. */
  public record Result(
      EntryStore store,
      Object key,
      Object value,
      long bytes,
      WatchedPlan plan,
      Arguments arguments,
      List<Signature> signatures) {
    /** Watched by predicates alone. */
    public Result(
        EntryStore store, Object key, Object value, long bytes, WatchedPlan plan, Object[] values) {
      this(
          store,
          key,
          value,
          bytes,
          plan,
          new Arguments(values, List.of()),
          plan.predicateSignatures());
    }
  }

  /** Call it after {@link #verify}. */
  public void publish(Result result) throws SQLException {
    WatchedPlan plan = result.plan();
    if (!plan.context().equals(context)) {
      // One select has several plans, and this one was chosen before the connection was asked.
      return;
    }
    plan.requireUnshadowed(connection);
    StoredEntry entry =
        new StoredEntry(
            result.store(),
            result.key(),
            plan,
            result.arguments(),
            Objects.requireNonNull(snapshot),
            (int) Math.min(result.bytes(), Integer.MAX_VALUE));
    boolean undisturbed = false;
    try {
      undisturbed =
          engine.index().add(entry, result.signatures())
              && !start.isOvertaken(entry, result.signatures())
              && plan.isCurrent();
    } finally {
      if (!undisturbed) {
        entry.leaveIndex();
      }
    }
    if (undisturbed) {
      result.store().publish(entry, result.value(), began);
    }
  }

  private List<IndexKeys.Keys> keys(IndexRange range, Arguments arguments, int rowsToPageEnd)
      throws SQLException {
    if (!engine.contexts().canDrainOn(connection)) {
      return List.of();
    }
    List<IndexKeys.Keys> keys = new ArrayList<>();
    for (IndexKeys.Range bound : BoundRanges.bind(range, arguments, rowsToPageEnd)) {
      IndexKeys.RangeKeys found =
          IndexKeys.inRange(connection.link(), range.index(), bound).orElse(null);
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
