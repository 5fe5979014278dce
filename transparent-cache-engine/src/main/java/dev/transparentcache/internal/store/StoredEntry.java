package dev.transparentcache.internal.store;

import dev.transparentcache.internal.index.Subscriber;
import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.rows.Sizes;
import org.jspecify.annotations.Nullable;

/** The on-heap part of a cached result. */
public class StoredEntry extends Subscriber {
  private final EntryStore store;
  private final RowsKey key;
  private final @Nullable LoadTag tag;
  private final Origin origin;
  private final Ticket ticket;
  private final long filledAt = Ticks.now();
  private final int bytes;
  private final int rowsIfComplete;
  private final boolean denies;

  /** What it has come to hold outside its tier. Guarded by this. */
  private long grown;

  private volatile @Nullable Listing listing;

  private volatile long readAt;
  private volatile boolean secondHand;

  // Hints: reads and writes of them race.
  private boolean used;
  private boolean usedLately;

  /**
   * Where an entry goes, and under which names.
   *
   * @param rowsIfComplete with fewer rows, it may lack an entity that was asked for by its key
   */
  public record Place(EntryStore store, RowsKey key, @Nullable LoadTag tag, int rowsIfComplete) {
    /** Of a load by one key. */
    public Place(EntryStore store, RowsKey key, LoadTag tag) {
      this(store, key, tag, tag.subject().kind() == Subject.Kind.ENTITY ? 1 : 0);
    }
  }

  public StoredEntry(
      Place place, Origin origin, Arguments arguments, Snapshot snapshot, ResultRows rows) {
    super(arguments, snapshot);
    this.store = place.store();
    this.key = place.key();
    this.tag = place.tag();
    this.origin = origin;
    this.bytes =
        (int)
            Math.min(Sizes.ENTRY + rows.bytes() + Sizes.of(arguments.values()), Integer.MAX_VALUE);
    this.rowsIfComplete = place.rowsIfComplete();
    this.denies = lacksAnEntity(rows);
    this.ticket = new Ticket(store.id(), this);
  }

  public Origin origin() {
    return origin;
  }

  public @Nullable LoadTag tag() {
    return tag;
  }

  /** Whether it may say that there is no entity with some key. That never changes. */
  public boolean deniesAnEntity() {
    return denies;
  }

  /** What {@link #deniesAnEntity} would say of these rows. */
  public final boolean lacksAnEntity(ResultRows rows) {
    return rows.count() < rowsIfComplete;
  }

  /** Whether it is a load of entities by their keys. */
  public final boolean isOfEntities() {
    return rowsIfComplete > 0;
  }

  /** No earlier than the moment whose state the rows show. */
  public long filledAt() {
    return filledAt;
  }

  /**
   * No later than the moment when the oldest of its rows was read from the database, in {@link
   * Ticks}.
   */
  public long readAt() {
    return readAt;
  }

  /** Its rows come from other entries or another node, and so are older than it is. */
  public final void markSecondHand() {
    secondHand = true;
  }

  /** It is about to show another node's rows. */
  public final synchronized void takeRowsReadAt(long moment) {
    readAt = Math.min(readAt, moment);
    secondHand = true;
  }

  public final boolean isSecondHand() {
    return secondHand;
  }

  /** Whether no statement ran for it. */
  public final boolean isByProduct() {
    return secondHand || (tag != null && tag.seeded());
  }

  public EntryStore store() {
    return store;
  }

  /** The listing is withdrawn when the entry ends, or at once if it has. */
  public void listAs(Listing place) {
    listing = place;
    if (isLive()) {
      reweigh();
    } else {
      place.withdraw();
    }
  }

  /** Whether it is live, and no change has reached it since it gave these rows. */
  public boolean stillShows(ResultRows rows) {
    return isLive();
  }

  /** Whether changes have reached it that its rows do not show yet. */
  public boolean isBehind() {
    return false;
  }

  /** Whether it has been served. */
  public boolean wasUsed() {
    return used;
  }

  public void evict(EvictionCause cause) {
    if (kill()) {
      cleanUp(cause, null);
    }
  }

  /** For whoever killed it while it was live. */
  public void cleanUp(EvictionCause cause, @Nullable Relation table) {
    leaveIndex();
    Listing place = listing;
    if (place != null) {
      place.withdraw();
    }
    store.remove(this);
    grow(0);
    store.release(origin.removed(this, cause, table));
  }

  public RowsKey key() {
    return key;
  }

  /** What it holds outside its tier, in bytes. */
  protected long extraBytes() {
    return 0;
  }

  /**
   * Counts {@link #extraBytes} against the bound on memory. The caller must not hold its monitor.
   */
  public final void reweigh() {
    Listing place = listing;
    if (grow(extraBytes() + (place == null ? 0 : place.bytes())) > 0) {
      store.makeRoom(this);
    }
  }

  /** Nothing is counted for an entry that is not live, so cleaning up gives back the last of it. */
  private synchronized long grow(long to) {
    long more = (isLive() ? to : 0) - grown;
    grown += more;
    if (more != 0) {
      store.charge(more);
    }
    return more;
  }

  void readAt(long moment) {
    readAt = moment;
  }

  Ticket ticket() {
    return ticket;
  }

  /** It does not change once the entry is in the index. */
  long bytes() {
    return (long) bytes + indexBytes();
  }

  void markUsed() {
    if (!usedLately) {
      used = true;
      usedLately = true;
    }
  }

  /** Whether it has been served since this was last asked. */
  boolean takeRecentUse() {
    boolean before = usedLately;
    usedLately = false;
    return before;
  }
}
