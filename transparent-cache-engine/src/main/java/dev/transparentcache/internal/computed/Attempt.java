package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.plan.Caller;
import dev.transparentcache.internal.report.Logging;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.Flights;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One caller's way to a value: a hit, or a recording of what it reads to compute it. */
public final class Attempt implements AutoCloseable {
  /** For a caller that holds nothing which the one it waits for could need. */
  private static final long LONG_WAIT_MILLIS = 30_000;

  private static final int BYTES_PER_VALUE = 300;
  private static final int BYTES_PER_DEPENDENCY = 100;

  private final Computations all;
  private final Producer source;
  private final Object key;
  private @Nullable Kept hit;
  private @Nullable Recording recording;
  private Flights.@Nullable Flight flight;

  /** Null if its caller may neither be served nor fill. */
  private @Nullable Scope scope;

  private String obstacle = "";

  private record Key(Scope scope, Object own) {}

  Attempt(Computations all, Producer source, Object key) {
    this.all = all;
    this.source = source;
    this.key = key;
  }

  /** Null if the value must be computed. */
  public @Nullable Kept hit() {
    return hit;
  }

  /** Ends the recording. Returns null if the value is not kept, and has then noted why. */
  public @Nullable Kept keep(Object finalKey, @Nullable Object value) {
    Recording reads = Objects.requireNonNull(recording);
    try {
      if (scope == null) {
        throw new Uncacheable(obstacle);
      }
      long bytes;
      try (Callers callers = all.callers().ofThisThread()) {
        // Before the recording ends, since a view of a lazy collection loads when it is walked.
        bytes =
            Weigher.weigh(
                new Object[] {finalKey, value}, callers::isManaged, all.settings().maxResultSize());
        callers.checkUnchanged(reads);
      }
      reads.end();
      Reads proof = reads.reads(scope);
      if (!proof.hold()) {
        throw new Uncacheable(Producer.OVERTAKEN);
      }
      Kept kept =
          new Kept(
              value,
              proof,
              BYTES_PER_VALUE + bytes + (long) BYTES_PER_DEPENDENCY * proof.dependencies().size());
      all.values().put(new Key(scope, finalKey), kept);
      source.kept();
      return kept;
    } catch (RuntimeException | LinkageError e) {
      source.refused(reasonFor(e));
      return null;
    } finally {
      close();
    }
  }

  @Override
  public void close() {
    if (recording != null) {
      recording.end();
    }
    land();
  }

  void lookUp(List<Dependency> groups) {
    try (Callers callers = all.callers().ofThisThread()) {
      try {
        Scope own = callers.scope();
        hit = find(new Key(own, key), callers);
        if (hit == null && source.keeps() && !Recording.isOpen(all.id(), key)) {
          flight =
              all.flights()
                  .leadOrFollow(
                      new Key(own, key),
                      mayWaitLong(callers) ? LONG_WAIT_MILLIS : Flights.MAX_WAIT_MILLIS);
          hit = find(new Key(own, key), callers);
        }
        scope = own;
      } catch (SQLException | RuntimeException e) {
        obstacle = reasonFor(e);
      }
      if (hit == null) {
        recording = all.record(key, this);
        groups.forEach(recording::add);
        callers.addHeld(recording);
      }
    } catch (Uncacheable notRunning) {
      obstacle = notRunning.reason();
      recording = all.record(key, this);
    }
    if (hit != null) {
      land();
      source.hit();
      Recording outer = Recording.current();
      if (outer != null) {
        outer.add(all.id(), hit.reads());
      }
    }
  }

  /** A value is served under the very rules by which each of its selects would be. */
  private @Nullable Kept find(Key full, Callers callers) throws SQLException {
    Kept kept = all.values().get(full);
    if (kept == null) {
      return null;
    }
    Reads reads = kept.reads();
    if (reads.hold()) {
      List<StoredEntry> entries = reads.entries();
      for (Caller caller : callers.all()) {
        all.gate().admitAll(entries, caller);
      }
      // Asking the tier counts as a use, so an entry does not age out beneath a value that is read.
      if (entries.stream().allMatch(entry -> entry.store().rowsOf(entry) != null) && reads.hold()) {
        callers.all().forEach(caller -> caller.saw(reads.madeAt()));
        return kept;
      }
    }
    all.values().remove(full, kept);
    return null;
  }

  private static boolean mayWaitLong(Callers callers) {
    Recording outer = Recording.current();
    return (outer == null || !outer.leadsAFlight())
        && callers.all().stream()
            .map(Caller::connection)
            .noneMatch(connection -> connection != null && connection.isTaken());
  }

  boolean leads() {
    return flight != null;
  }

  private void land() {
    if (flight != null) {
      flight.land();
      flight = null;
    }
  }

  static String reasonFor(Throwable fault) {
    if (fault instanceof Uncacheable refusal) {
      return refusal.reason();
    }
    Logging.fault("keeping a computed value", fault);
    return "the cache failed on it: " + Logging.describe(fault);
  }
}
