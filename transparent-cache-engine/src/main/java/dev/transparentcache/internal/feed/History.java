package dev.transparentcache.internal.feed;

import dev.transparentcache.internal.index.Signature;
import dev.transparentcache.internal.index.Subscriber;
import dev.transparentcache.internal.postgres.Change;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The latest drained batches, against which a fill checks what happened while its query ran.
 *
 * <p>A drain appends its batch and then searches the index; a fill enters the index and then reads
 * the batches. Whichever comes second sees the other.
 */
public final class History {
  private static final int MAX_BYTES = 4 << 20;
  private static final Position LOST = new Position(null);

  /** Guarded by this. */
  private final Deque<Position> kept = new ArrayDeque<>();

  private int keptBytes;
  private volatile Position settled = new Position(Map.of());

  /** A batch, and the moment after it. */
  public static final class Position {
    /** Null if anything may have changed. */
    private final @Nullable Map<Long, List<Change>> changes;

    private volatile @Nullable Position next;

    private Position(@Nullable Map<Long, List<Change>> changes) {
      this.changes = changes;
    }

    private int weight() {
      return 64
          + (changes == null
              ? 0
              : changes.values().stream().flatMap(List::stream).mapToInt(Change::bytes).sum());
    }

    /** Whether a batch after this position may have touched the subscriber. */
    public boolean isOvertaken(Subscriber subscriber, List<Signature> signatures) {
      for (Position later = next; later != null; later = later.next) {
        if (later.changes == null) {
          return true;
        }
        for (Signature signature : signatures) {
          if (signature.mayBeTouched(
              subscriber,
              later.changes.getOrDefault(signature.watch().template().table().oid(), List.of()))) {
            return true;
          }
        }
      }
      return false;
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

  synchronized void append(@Nullable Map<Long, List<Change>> changes) {
    Position batch = new Position(changes);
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

  synchronized void settle() {
    settled = kept.getLast();
  }
}
