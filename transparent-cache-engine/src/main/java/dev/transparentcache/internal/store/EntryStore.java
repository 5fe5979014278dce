package dev.transparentcache.internal.store;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** One region's entries by key, with their rows in a tier. */
public final class EntryStore {
  private static final int STRIPES = 256;

  private final long id = ThreadLocalRandom.current().nextLong();
  private final Map<RowsKey, StoredEntry> entries = new ConcurrentHashMap<>();
  private final SubjectIndex subjects = new SubjectIndex();
  private final Flights flights = new Flights();
  private final ValueTier tier;
  private final Stores all;
  private final boolean keepsToItself;
  private final long maxAge;
  private final LongAdder bytes = new LongAdder();

  /**
   * When the application last evicted in bulk, and any subject of each stripe, in {@link Ticks}.
   */
  private final AtomicLong clearedAt = new AtomicLong();

  private final AtomicLongArray evictedAt = new AtomicLongArray(STRIPES);

  /** Null where the tier hands back the very tickets that it was given. */
  private final @Nullable Map<Ticket, StoredEntry> byTicket;

  private volatile boolean listening;

  EntryStore(ValueTier tier, Stores all, boolean keepsToItself) {
    this.keepsToItself = keepsToItself;
    this.maxAge = tier.maxAgeNanos();
    this.tier = tier;
    this.all = all;
    // Another node may still have what this region would have lost.
    this.clearedAt.set(all.clearedAt());
    this.byTicket = tier.keepsReferences() ? null : new ConcurrentHashMap<>();
  }

  public Flights flights() {
    return flights;
  }

  public @Nullable StoredEntry find(RowsKey key) {
    StoredEntry entry = entries.get(key);
    return entry != null && entry.isLive() ? entry : null;
  }

  public List<StoredEntry> find(Subject subject) {
    return subjects.find(subject);
  }

  /** Null if the entry has died. Call it after the lease is known to hold. */
  public @Nullable ResultRows rowsOf(StoredEntry entry) {
    boolean expired = maxAge != Long.MAX_VALUE && entry.isSecondHand() && isTooOld(entry.readAt());
    ResultRows rows = entry.isLive() && !expired ? tier.get(entry.ticket()) : null;
    if (rows == null) {
      entry.evict(EvictionCause.CAPACITY);
    } else {
      entry.markUsed();
    }
    return rows;
  }

  /** As {@link #rowsOf}, but asking does not count as a use. */
  public @Nullable ResultRows peek(StoredEntry entry) {
    return entry.isLive() ? tier.get(entry.ticket()) : null;
  }

  /** Whether its selects share rows only with each other. */
  public boolean keepsToItself() {
    return keepsToItself;
  }

  /**
   * Whether a select of this region may be answered from rows that were read then. They must be as
   * young as the region demands, and no older than an eviction that would have ended the select's
   * own entry.
   */
  public boolean mayTake(long readAt, @Nullable Subject subject) {
    return !isTooOld(readAt) && isSpared(readAt, subject);
  }

  /** Whether the entry could be served under a lease. Asking does not count as a use. */
  public boolean holds(StoredEntry entry) {
    return entry.isLive() && entry.origin().isCurrent() && tier.contains(entry.ticket());
  }

  /**
   * Makes an entry that is already in the index servable, or takes it out of the index again. An
   * eviction since its fill began cancels it.
   */
  public boolean publish(StoredEntry entry, ResultRows rows, long fillBegan) {
    boolean live = false;
    entry.readAt(fillBegan);
    charge(entry.bytes());
    try {
      if (!listening && entries.size() >= tier.safeSize()) {
        listen();
      }
      if (byTicket != null) {
        byTicket.put(entry.ticket(), entry);
      }
      tier.put(entry.ticket(), rows);
      LoadTag tag = entry.tag();
      if (tag != null) {
        subjects.add(tag.subject(), entry);
      }
      StoredEntry replaced = entries.put(entry.key(), entry);
      if (replaced != null) {
        replaced.evict(EvictionCause.EXPLICIT);
      }
      live = isSpared(fillBegan, tag == null ? null : tag.subject()) && entry.goLive();
    } finally {
      if (!live) {
        entry.leaveIndex();
        remove(entry);
      }
    }
    if (live) {
      all.charge(entry.origin().added());
      entry.reweigh();
      all.shrinkToFit(entry);
    }
    return live;
  }

  /** Evicts the subject's entries, and those of the loads that may hold it among others. */
  public void evict(Subject subject) {
    for (Subject each : List.of(subject, subject.withAnyId())) {
      evictedAt.accumulateAndGet(stripe(each), Ticks.now(), Math::max);
      subjects.find(each).forEach(entry -> entry.evict(EvictionCause.EXPLICIT));
    }
  }

  /** Evicts the loads whose subjects pass the test. */
  public void evictLoads(java.util.function.Predicate<Subject> test) {
    clear(entry -> entry.tag() != null && test.test(entry.tag().subject()));
  }

  public void clear() {
    clear(entry -> true);
  }

  public long size() {
    return entries.size();
  }

  public long estimatedBytes() {
    return bytes.sum();
  }

  public void close() {
    clear();
    all.forget(this);
    tier.close();
  }

  void charge(long more) {
    bytes.add(more);
    all.charge(more);
  }

  void makeRoom(StoredEntry spared) {
    all.shrinkToFit(spared);
  }

  void release(long shared) {
    all.charge(-shared);
  }

  long id() {
    return id;
  }

  Collection<StoredEntry> entries() {
    return entries.values();
  }

  void remove(StoredEntry entry) {
    entries.remove(entry.key(), entry);
    if (entry.tag() != null) {
      subjects.remove(entry.tag().subject(), entry);
    }
    charge(-entry.bytes());
    if (byTicket != null) {
      byTicket.remove(entry.ticket());
    }
    tier.remove(entry.ticket());
  }

  private boolean isSpared(long readAt, @Nullable Subject subject) {
    return clearedAt.get() < readAt && (subject == null || evictedAt.get(stripe(subject)) < readAt);
  }

  private boolean isTooOld(long readAt) {
    return Ticks.now() - readAt > maxAge;
  }

  private void clear(java.util.function.Predicate<StoredEntry> test) {
    all.noteClear(clearedAt.accumulateAndGet(Ticks.now(), Math::max));
    entries.values().stream().filter(test).forEach(entry -> entry.evict(EvictionCause.EXPLICIT));
  }

  /** No sooner than needed: with any listener, Ehcache wakes a thread at each put and removal. */
  private synchronized void listen() {
    if (!listening) {
      tier.listen(this::dropped);
      listening = true;
    }
  }

  private static int stripe(Subject subject) {
    return Math.floorMod(subject.hashCode(), STRIPES);
  }

  private void dropped(Ticket ticket) {
    StoredEntry entry = byTicket == null ? ticket.entry() : byTicket.get(ticket);
    if (entry != null) {
      entry.evict(EvictionCause.CAPACITY);
    }
  }
}
