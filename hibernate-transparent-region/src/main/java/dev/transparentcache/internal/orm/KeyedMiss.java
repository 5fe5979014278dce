package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.read.KeyedFill;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.rows.Sizes;
import dev.transparentcache.internal.settings.Settings;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.StoredEntry;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * A miss whose rows come with the keys of its bloom signatures, and are then replayed to Hibernate.
 */
record KeyedMiss(
    SelectCall call,
    SelectLookup lookup,
    RowsKey key,
    Fill fill,
    KeyedFill keyed,
    long maxResultSize)
    implements OwnRun {
  /** Null if the select should run as it is. */
  static @Nullable KeyedMiss attempt(
      Miss.Parts parts, SelectCall call, SessionState state, SelectLookup lookup) {
    WatchedPlan plan = lookup.plan();
    RowsKey key = KeyedFill.suits(plan, lookup.values()) ? lookup.key() : null;
    // How a native query is read depends on the columns that its own result turns out to have.
    if (key == null || call.isNative() || call.streamsRows()) {
      return null;
    }
    return Faults.contain(
        "fetching keys with a select",
        plan.shape().activity()::notKept,
        () -> {
          if (!OwnRun.mayReplace(parts, call, state, lookup)) {
            return null;
          }
          Fill fill = parts.fills().begin(state.connect(), plan.context());
          PageBounds bounds = PageBounds.of(plan.plan().page(), null, lookup.values());
          KeyedFill keyed =
              KeyedFill.run(fill, plan, key, bounds.size(), bounds.rowsToEnd(), lookup);
          return keyed == null
              ? null
              : new KeyedMiss(call, lookup, key, fill, keyed, parts.maxResultSize());
        });
  }

  @Override
  public ResultRows rows() {
    return keyed.rows();
  }

  @Override
  public boolean publish(StoredEntry.Place place) throws SQLException {
    if (Sizes.ENTRY + Sizes.of(key.values()) + rows().bytes() > maxResultSize) {
      // An ordinary miss stops copying at the limit.
      lookup.plan().sendKeysApart();
      throw new Uncacheable("its result is larger than " + Settings.PREFIX + "max_result_size");
    }
    return fill.publish(place, rows(), lookup.plan(), keyed.arguments(), keyed.signatures());
  }
}
