package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.jdbc.Ticks;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.Origin;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/**
 * An entry that outlives changes to its rows. Drains add to its backlog, and the next reader works
 * that in. Its tier holds no rows, and only bounds its life.
 */
public final class KeptEntry extends StoredEntry {

  private static final int MAX_BACKLOG_BYTES = 1 << 20;

  private final Keeper keeper;
  private final long basisNanos;
  private final String stamp;
  private volatile Version version;

  /**
   * The last rows that its own select's readers have tried. Another select may have made newer
   * ones.
   */
  private volatile ResultRows rehearsed;

  /** Until then, its fill takes the batches from the history. Guarded by this. */
  private boolean open;

  /**
   * Never changed, since readers are on it.
   *
   * @param at the sheet shows just the transactions that this sees
   * @param shownAt no earlier than that moment, in {@link Ticks}
   * @param backlog what has matched from there up to {@code heard}, in no order
   */
  public record Version(
      Sheet sheet,
      Snapshot at,
      long shownAt,
      List<Change> backlog,
      long backlogBytes,
      Snapshot heard) {}

  /**
   * How a sheet was first read.
   *
   * @param nanos how long its basis query took
   * @param stamp as in {@code BasisSql}
   */
  public record Source(long nanos, String stamp) {}

  /**
   * The sheet shows what {@code at} sees.
   *
   * @param snapshot no later than that, or than anything that the signatures were made from
   */
  public KeptEntry(
      Place place,
      Origin origin,
      Keeper keeper,
      Snapshot snapshot,
      Sheet sheet,
      Snapshot at,
      Source source) {
    super(
        place,
        origin,
        new Arguments(place.key().values(), sheet.horizon()),
        snapshot,
        ResultRows.NONE);
    this.keeper = keeper;
    this.rehearsed = sheet.rows();
    this.basisNanos = source.nanos();
    this.stamp = source.stamp();
    this.version = new Version(sheet, at, Ticks.now(), List.of(), 0, at);
  }

  /**
   * It counts only if the entry is found live afterwards, since a change that ends one is in no
   * backlog.
   */
  public Version version() {
    return version;
  }

  /** How long its basis query took. */
  public long basisNanos() {
    return basisNanos;
  }

  /** As in {@code BasisSql}. */
  public String stamp() {
    return stamp;
  }

  @Override
  public boolean isBehind() {
    return !version.backlog().isEmpty();
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // each sheet has rows of its own
  public boolean stillShows(ResultRows rows) {
    Version now = version;
    return now.backlog().isEmpty() && now.sheet().rows() == rows && isLive();
  }

  /** Runs the rehearsal, unless these rows have passed one. */
  @SuppressWarnings("ReferenceEquality") // each sheet has rows of its own
  public void rehearse(ResultRows rows, Runnable rehearsal) {
    if (rehearsed != rows) {
      rehearsal.run();
      rehearsed = rows;
    }
  }

  @Override
  public boolean deniesAnEntity() {
    return lacksAnEntity(version.sheet().rows());
  }

  /**
   * Starts to hear drains. A drain that was under way may have met only some of its signatures, so
   * the function first tells the listener of the batches so far.
   *
   * @return false if the entry cannot be kept
   */
  public synchronized boolean open(
      java.util.function.Predicate<BiPredicate<Set<Change>, Snapshot>> history) {
    open = history.test(this::append);
    return open;
  }

  /** Replaces the sheet, unless another reader has got further. */
  public void advance(Sheet sheet, Snapshot at) {
    synchronized (this) {
      Version last = version;
      if (!at.covers(last.at())) {
        return;
      }
      List<Change> rest = last.backlog().stream().filter(change -> !at.sees(change.xid())).toList();
      version = new Version(sheet, at, Ticks.now(), rest, bytes(rest), later(at, last.heard()));
    }
    reweigh();
  }

  @Override
  protected long extraBytes() {
    Version now = version;
    return now.sheet().bytes() + now.backlogBytes();
  }

  boolean hasRoomFor(int changes) {
    return keeper.holdsBack(version.backlog().size() + changes, basisNanos);
  }

  void hear(Set<Change> changes, Snapshot reached) {
    boolean kept;
    synchronized (this) {
      kept = !open || append(changes, reached);
    }
    if (kept) {
      reweigh();
    } else {
      evict(EvictionCause.ROW_CHANGED);
    }
  }

  /** A batch may come twice, or hold what the rows already show. Each transaction is taken once. */
  private boolean append(Set<Change> changes, Snapshot reached) {
    Version last = version;
    List<Change> fresh =
        changes.stream().filter(change -> !last.heard().sees(change.xid())).toList();
    long bytes = last.backlogBytes() + bytes(fresh);
    if (bytes > MAX_BACKLOG_BYTES || !hasRoomFor(fresh.size())) {
      return false;
    }
    keeper.ledger().noteChanges(fresh.size());
    version =
        new Version(
            last.sheet(),
            last.at(),
            last.shownAt(),
            Stream.concat(last.backlog().stream(), fresh.stream()).toList(),
            bytes,
            later(reached, last.heard()));
    return true;
  }

  private static Snapshot later(Snapshot one, Snapshot other) {
    return one.covers(other) ? one : other;
  }

  private static long bytes(List<Change> changes) {
    return changes.stream().mapToLong(Change::bytes).sum();
  }
}
