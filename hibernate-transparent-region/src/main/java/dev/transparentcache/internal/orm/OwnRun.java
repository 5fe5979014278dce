package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A miss whose rows a statement of the cache's own has read. */
interface OwnRun {
  SelectCall call();

  SelectLookup lookup();

  RowsKey key();

  Fill fill();

  ResultRows rows();

  /** Returns whether the rows are now cached. */
  boolean publish(StoredEntry.Place place) throws SQLException;

  /** Null if the select should run as it is. */
  static @Nullable OwnRun attempt(
      Miss.Parts parts, SelectCall call, SessionState state, SelectLookup lookup) {
    OwnRun kept = KeptMiss.attempt(parts, call, state, lookup);
    return kept != null ? kept : KeyedMiss.attempt(parts, call, state, lookup);
  }

  /** Whether a statement made from the plan may run in the place of the select. */
  static boolean mayReplace(
      Miss.Parts parts, SelectCall call, SessionState state, SelectLookup lookup)
      throws SQLException {
    return call.passesInspector(call.sql())
        && lookup.hasTimeToSpare()
        && parts.gate().confirms(lookup.plan(), state);
  }

  default @Nullable Object replayAndPublish(CachedRoles roles, List<EntitySeeds.Target> targets)
      throws Throwable {
    SelectLookup lookup = lookup();
    ResultRows rows = rows();
    Object result = lookup.replay(rows);
    Faults.contain(
        "storing a result",
        lookup.plan().shape().activity()::notKept,
        () -> {
          for (EntitySeeds.Target target : targets) {
            target.sow(fill(), key().reading(), rows, lookup.values());
          }
          if (lookup.isBarred(result, roles)) {
            throw Miss.barred();
          } else if (publish(Miss.place(call(), lookup, key(), rows, lookup.readers()))) {
            RegionCounts.put(call(), lookup.choice().region(), lookup.choice().role());
          }
          return null;
        });
    return result;
  }
}
