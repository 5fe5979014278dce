package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.maintenance.Basis;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.read.KeptFill;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** A miss whose rows come from a basis query, and are then replayed to Hibernate as a hit's are. */
record KeptMiss(SelectCall call, SelectLookup lookup, RowsKey key, Fill fill, KeptFill kept)
    implements OwnRun {
  /** Null if the select should run as it is. */
  static @Nullable KeptMiss attempt(
      Miss.Parts parts, SelectCall call, SessionState state, SelectLookup lookup) {
    RowsKey key = lookup.key();
    WatchedPlan plan = lookup.plan();
    Basis basis = key == null ? null : plan.keeper().basisFor(key);
    if (key == null || basis == null) {
      return null;
    }
    return Faults.contain(
        "running a basis query",
        plan.shape().activity()::notKeptCurrent,
        () -> {
          if (!OwnRun.mayReplace(parts, call, state, lookup)) {
            return null;
          }
          ObservedConnection connection = state.connect();
          parts.planner().capture(basis, connection);
          Fill fill = parts.fills().begin(connection, plan.context());
          KeptFill kept =
              KeptFill.run(
                  fill,
                  plan,
                  basis,
                  key,
                  plan.sharing().addedWindow(key),
                  parts.maxResultSize(),
                  lookup);
          return kept == null ? null : new KeptMiss(call, lookup, key, fill, kept);
        });
  }

  @Override
  public ResultRows rows() {
    return kept.rows();
  }

  @Override
  public boolean publish(StoredEntry.Place place) throws SQLException {
    return kept.publish(place);
  }
}
