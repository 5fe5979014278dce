package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.computed.EntryRead;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.read.Reuse;
import dev.transparentcache.internal.report.ReuseWay;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One lookup's use of other entries' rows, and the entry that it makes of them. */
final class Borrowing {
  private final SelectCall call;
  private final SelectLookup lookup;
  private final RowsKey key;
  private final Reuse reuse;

  private Borrowing(SelectCall call, SelectLookup lookup, RowsKey key, Reuse reuse) {
    this.call = call;
    this.lookup = lookup;
    this.key = key;
    this.reuse = reuse;
  }

  /** Null if the select can take no rows from others. */
  static @Nullable Borrowing begin(
      SelectLookup.Parts parts,
      SelectCall call,
      SessionState state,
      SelectLookup lookup,
      RowsKey key) {
    CachedRole role = lookup.choice().role();
    Reuse reuse =
        role != null && parts.roles().mayLoadUncachedClass(role)
            ? null
            : Reuse.begin(
                parts.fills(),
                parts.gate(),
                new Reuse.Request(
                    lookup.choice().region().store(),
                    key,
                    lookup.plan(),
                    role == null ? null : role.kind(),
                    Completeness.rowsIfComplete(call, lookup, lookup.readers()),
                    () -> role == null ? null : call.subjectIn(role)),
                state,
                lookup);
    return reuse == null ? null : new Borrowing(call, lookup, key, reuse);
  }

  /** Null unless the cache has all the rows. */
  @Nullable ResultRows fromCache() throws SQLException {
    // A hit skips the inspector, and no run of this select may have shown yet what that does to it.
    ResultRows rows = reuse.fromCache();
    return rows != null && call.passesInspector(call.sql())
        ? counted(rows, ReuseWay.COVERED)
        : null;
  }

  /** Null if the select should run whole. */
  @Nullable ResultRows withRemainder() {
    return Faults.contain(
        "fetching a remainder",
        lookup.plan().shape().activity()::notKept,
        () -> {
          ResultRows rows =
              reuse.hasRemainder() && call.passesInspector(call.sql())
                  ? reuse.withRemainder()
                  : null;
          return rows == null ? null : counted(rows, ReuseWay.COMPLETED);
        });
  }

  /** Call it once Hibernate has made the result from the rows. */
  void publish(ResultRows rows, @Nullable Object result, CachedRoles roles) {
    Choice choice = lookup.choice();
    WatchedPlan plan = lookup.plan();
    Faults.contain(
        "storing a result",
        plan.shape().activity()::notKept,
        () -> {
          if (lookup.isBarred(result, roles)) {
            plan.sharing().bar();
            throw Miss.barred();
          } else if (choice.mode().isPutEnabled()
              && plan.shape().admitsSeeds(choice.explicit())
              && reuse.publish(Miss.place(call, lookup, key, rows, lookup.readers()))) {
            RegionCounts.put(call, choice.region(), choice.role());
          }
          return null;
        });
  }

  /** Call it only if the cache had all the rows. */
  List<EntryRead> reads() {
    return reuse.parts().stream().map(part -> new EntryRead(part.entry(), part.rows())).toList();
  }

  private ResultRows counted(ResultRows rows, ReuseWay way) {
    lookup.plan().shape().activity().reused(way, reuse.sources(), 1);
    return rows;
  }
}
