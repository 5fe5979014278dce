package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows one query for one subscriber, on the subscriber's own thread. It holds the rows that were
 * last told, and no queue: what a slow subscriber has missed is one difference, or a new start.
 */
public final class Follower<T> {
  public static final int MAX_STEPS = 1000;

  private static final long TICK = Ticks.ofMillis(100);

  /** Of a query whose changes the cache cannot tell. */
  private static final long RERUN_INTERVAL = Ticks.ofMillis(1000);

  private final Computations all;
  private final Producer source;
  private final Supplier<? extends List<? extends T>> query;
  private final Function<? super T, ?> identity;
  private final CountDownLatch closed = new CountDownLatch(1);

  private @Nullable Map<Object, T> told;
  private @Nullable Reads reads;
  private @Nullable Scope scope;
  private long ranAt;

  /** Also told when the list starts again. */
  public interface Listener<T> extends Edits.Steps<T> {
    void reset();

    boolean hasHeard();
  }

  public Follower(
      Computations all,
      String name,
      Supplier<? extends List<? extends T>> query,
      Function<? super T, ?> identity) {
    this.all = all;
    this.source = all.source(name);
    this.query = query;
    this.identity = identity;
  }

  /** Returns when the listener has heard something, the time is up, or it is closed. */
  public synchronized void poll(long timeoutNanos, Listener<T> listener)
      throws InterruptedException {
    long start = Ticks.now();
    while (closed.getCount() > 0) {
      if (isDue()) {
        tell(run(), listener);
      }
      long left = timeoutNanos - (Ticks.now() - start);
      if (listener.hasHeard()
          || left <= 0
          || closed.await(Math.min(left, TICK), TimeUnit.NANOSECONDS)) {
        return;
      }
    }
  }

  public void close() {
    closed.countDown();
  }

  private boolean isDue() {
    if (reads != null && all.catchUp(TICK)) {
      return !reads.hold();
    }
    return told == null || Ticks.now() - ranAt >= RERUN_INTERVAL;
  }

  private Map<Object, T> run() {
    reads = null;
    ranAt = Ticks.now();
    Recording recording = all.record(null, null);
    Map<Object, T> rows = new LinkedHashMap<>();
    try {
      observeSessions(callers -> callers.addHeld(recording), recording);
      for (T row : query.get()) {
        Object id =
            Objects.requireNonNull(
                identity.apply(Objects.requireNonNull(row, "A row is null")),
                "A row's identity is null");
        if (rows.put(id instanceof Object[] parts ? Arrays.asList(parts) : id, row) != null) {
          throw new IllegalStateException("Two rows of a change stream have the same identity");
        }
      }
      observeSessions(callers -> callers.checkUnchanged(recording), recording);
    } finally {
      recording.end();
    }
    requirePlain(rows.values());
    for (Scope read : recording.scopes()) {
      if (scope != null && !scope.mayBe(read)) {
        throw new IllegalStateException(
            "The query of a change stream has read as another tenant or role than before");
      }
    }
    scope =
        scope != null && scope.context() != null
            ? scope
            : recording.scopes().size() == 1 ? recording.scopes().iterator().next() : scope;
    try {
      reads = recording.reads(scope != null ? scope : new Scope(null, null));
      source.kept();
    } catch (Uncacheable e) {
      source.refused(e.reason() + "; it is run once a second instead");
    }
    return rows;
  }

  private void observeSessions(Consumer<Callers> look, Recording recording) {
    try (Callers callers = all.callers().ofThisThread()) {
      look.accept(callers);
    } catch (Uncacheable e) {
      recording.refuse(e.reason());
    }
  }

  /** An entity's equals would hide its changes. */
  private void requirePlain(Collection<T> rows) {
    if (!all.isRunning()) {
      return;
    }
    try (Callers callers = all.callers().ofThisThread()) {
      Weigher.weigh(new ArrayList<>(rows), callers::isManaged, Long.MAX_VALUE);
    } catch (Uncacheable e) {
      throw new IllegalStateException(
          "The result of a change stream cannot be compared: " + e.reason(), e);
    }
  }

  private void tell(Map<Object, T> rows, Listener<T> listener) {
    if (told == null || !Edits.between(told, rows, MAX_STEPS, listener)) {
      listener.reset();
      Edits.between(Map.of(), rows, Integer.MAX_VALUE, listener);
    }
    told = rows;
  }
}
