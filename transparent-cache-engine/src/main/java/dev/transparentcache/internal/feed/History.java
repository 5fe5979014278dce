package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.index.Subscriber;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Snapshot;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The latest drained batches, against which a fill checks what happened while its query ran.
 *
 * <p>A drain appends its batch and then searches the index; a fill enters the index and then reads
 * the batches. Whichever comes second sees the other.
 */
public final class History {
  private static final int MAX_BYTES = 4 << 20;
  private static final Position LOST = new Position(null, null);

  /** Guarded by this. */
  private final Deque<Position> kept = new ArrayDeque<>();

  private int keptBytes;
  private volatile Position settled = new Position(Map.of(), null);

  /** A batch, and the moment after it. */
  public static final class Position {
    /** Null if anything may have changed. */
    private final @Nullable Map<Long, List<Change>> changes;

    private final @Nullable Snapshot reached;

    private volatile @Nullable Position next;

    /** Every change that this does not see is in a later batch. Guarded by the history. */
    private @Nullable Cursor settledAt;

    private Position(@Nullable Map<Long, List<Change>> changes, @Nullable Snapshot reached) {
      this.reached = reached;
      this.changes = changes;
    }

    private int size() {
      return 1 + (changes == null ? 0 : changes.values().stream().mapToInt(List::size).sum());
    }

    private int weight() {
      return 64
          + (changes == null
              ? 0
              : changes.values().stream().flatMap(List::stream).mapToInt(Change::bytes).sum());
    }

    /**
     * Tells the listener of each later batch that may have touched the subscriber.
     *
     * @return false if the listener does, or if the changes cannot be told
     */
    public boolean replay(
        Subscriber subscriber,
        List<Signature> signatures,
        BiPredicate<Set<Change>, Snapshot> listener) {
      for (Position later = next; later != null; later = later.next) {
        if (later.changes == null) {
          return false;
        }
        Set<Change> found = new LinkedHashSet<>();
        for (Signature signature : signatures) {
          if (!signature.collect(
              subscriber,
              later.changes.getOrDefault(signature.watch().template().table().oid(), List.of()),
              found)) {
            return false;
          }
        }
        if (!found.isEmpty() && !listener.test(found, Objects.requireNonNull(later.reached))) {
          return false;
        }
      }
      return true;
    }
  }

  History() {
    kept.add(settled);
    keptBytes = settled.weight();
  }

  /** Everything up to here has been applied, and is visible to a query that starts now. */
  public Position position() {
    return settled;
  }

  /**
   * The latest position that is followed by every change which the cursor does not see. Null if
   * there is none, or more than so many changes follow it.
   */
  public synchronized @Nullable Position before(Cursor cursor, long maxChanges) {
    long changes = 0;
    for (Iterator<Position> older = kept.descendingIterator();
        older.hasNext() && changes <= maxChanges; ) {
      Position position = older.next();
      Cursor at = position.settledAt;
      if (at != null
          && at.epoch().equals(cursor.epoch())
          && cursor.snapshot().covers(at.snapshot())) {
        return position;
      }
      changes += position.size();
    }
    return null;
  }

  synchronized void append(@Nullable Map<Long, List<Change>> changes, Snapshot reached) {
    Position batch = new Position(changes, reached);
    kept.getLast().next = batch;
    kept.add(batch);
    keptBytes += batch.weight();
    while (keptBytes > MAX_BYTES && kept.size() > 1) {
      // Cutting the link also keeps a slow query from holding on to every batch after it.
      Position oldest = kept.remove();
      oldest.next = LOST;
      keptBytes -= oldest.weight();
    }
  }

  synchronized void settle(Cursor cursor) {
    Position last = kept.getLast();
    if (last.settledAt == null) {
      last.settledAt = cursor;
    }
    settled = last;
  }
}
