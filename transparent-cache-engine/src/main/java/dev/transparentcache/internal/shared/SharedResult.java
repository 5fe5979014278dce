package dev.transparentcache.internal.shared;

import dev.transparentcache.internal.maintenance.Basis;
import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.maintenance.Sheet;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.StoredEntry;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One select's rows, as they pass between nodes.
 *
 * @param at the rows show just the transactions that this sees
 * @param readAt no later than when they were read from the database, in this node's {@code Ticks}
 * @param cost of the select, in nanoseconds
 * @param pageEnd as in {@code Arguments}
 * @param kept null unless its node kept it current
 * @param connectionsDiffer its node has found that a connection must be asked for its role and
 *     settings
 */
public record SharedResult(
    Cursor at,
    long readAt,
    long cost,
    List<Object> pageEnd,
    ResultRows rows,
    @Nullable Kept kept,
    boolean connectionsDiffer) {

  /**
   * What it takes to go on keeping the rows current.
   *
   * @param basis the hash of its basis' identity
   * @param contents of its sheet
   */
  public record Kept(long basis, KeptEntry.Source source, List<?> contents) {
    public boolean isOf(Basis other) {
      return basis == hash(other);
    }
  }

  /**
   * The cursor is one that the entry has heard of all changes up to, and is later than its rows.
   */
  public static @Nullable SharedResult of(
      StoredEntry entry, ResultRows filled, Cursor cursor, boolean connectionsDiffer) {
    long cost = ((WatchedPlan) entry.origin()).shape().activity().cost();
    KeptEntry.Version version = entry instanceof KeptEntry kept ? kept.version() : null;
    if (!entry.isLive() || !entry.origin().isCurrent()) {
      return null;
    } else if (version == null) {
      return new SharedResult(
          cursor,
          entry.readAt(),
          cost,
          entry.arguments().pageEnd(),
          filled,
          null,
          connectionsDiffer);
    } else if (!cursor.snapshot().covers(version.at())) {
      // It has been repaired again since, and offered again.
      return null;
    }
    KeptEntry kept = (KeptEntry) entry;
    Sheet sheet = version.sheet();
    return new SharedResult(
        version.backlog().isEmpty() ? cursor : new Cursor(cursor.epoch(), version.at()),
        entry.readAt(),
        cost,
        sheet.horizon(),
        sheet.rows(),
        new Kept(
            hash(sheet.frame().basis()),
            new KeptEntry.Source(kept.basisNanos(), kept.stamp()),
            sheet.contents()),
        connectionsDiffer);
  }

  private static long hash(Basis basis) {
    return UUID.nameUUIDFromBytes(basis.identity().getBytes(StandardCharsets.UTF_8))
        .getLeastSignificantBits();
  }
}
