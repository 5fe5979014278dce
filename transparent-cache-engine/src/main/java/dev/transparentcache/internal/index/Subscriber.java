package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Snapshot;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A cached result as the index sees it.
 *
 * <p>It is FILLING while it enters the index and the store, LIVE while it can be served, and DEAD
 * for good after that. Whoever takes it from LIVE to DEAD cleans up; if it dies while FILLING, the
 * filler does.
 */
public abstract class Subscriber {
  private static final int FILLING = 0;
  private static final int LIVE = 1;
  private static final int DEAD = 2;
  private static final AtomicLong IDS = new AtomicLong();
  private static final AtomicIntegerFieldUpdater<Subscriber> STATE =
      AtomicIntegerFieldUpdater.newUpdater(Subscriber.class, "state");

  private final long id = IDS.incrementAndGet();
  private final Object[] values;
  private final List<Object> pageEnd;
  private final Snapshot snapshot;
  private volatile int state = FILLING;

  /** Written while FILLING, and read by whoever cleans up. */
  private @Nullable Membership memberships;

  /** Without their keys. Written while FILLING. */
  private volatile @Nullable List<Signature> signatures;

  private int indexBytes;

  /** The result reflects every transaction that the snapshot sees. */
  protected Subscriber(Arguments arguments, Snapshot snapshot) {
    this.values = arguments.values();
    this.pageEnd = arguments.pageEnd();
    this.snapshot = snapshot;
  }

  public final long id() {
    return id;
  }

  public final Arguments arguments() {
    return new Arguments(values, pageEnd);
  }

  public final boolean isLive() {
    return state == LIVE;
  }

  /** False if it died while FILLING. */
  public final boolean goLive() {
    return STATE.compareAndSet(this, FILLING, LIVE);
  }

  /** Returns whether the caller must clean up. */
  public final boolean kill() {
    return STATE.getAndSet(this, DEAD) == LIVE;
  }

  /** A step of cleaning up. */
  public final void leaveIndex() {
    for (Membership membership = memberships; membership != null; membership = membership.next()) {
      membership.leave();
    }
    memberships = null;
  }

  /** About what its places in the index take. */
  protected final int indexBytes() {
    return indexBytes;
  }

  final void charge(long bytes) {
    indexBytes = (int) Math.min(indexBytes + bytes, Integer.MAX_VALUE);
  }

  final boolean reflects(Change change) {
    return snapshot.sees(change.xid());
  }

  final @Nullable Membership memberships() {
    return memberships;
  }

  final void joined(Membership newest) {
    memberships = newest;
  }

  final @Nullable List<Signature> signatures() {
    return signatures;
  }

  /** The list is shared by a plan's entries, unless it has keys. */
  final void watchBy(List<Signature> all) {
    signatures =
        all.stream().allMatch(signature -> signature.keys().isEmpty())
            ? all
            : all.stream().map(signature -> new Signature(signature.watch(), List.of())).toList();
  }
}
