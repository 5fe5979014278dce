package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.groups.Follower;
import dev.transparentcache.internal.groups.KeyType;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.rows.Getter;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.LoadTag;
import dev.transparentcache.internal.store.StoredEntry;
import dev.transparentcache.internal.store.Subject;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A load that may be fetched along with the select that it follows.
 *
 * @param keyed its key is the identifier of its entity or collection
 * @param plainLoad a session with no options would run it
 */
record FollowingLoad(
    WatchedPlan plan,
    Reading reading,
    KeyType keyType,
    CachedRole role,
    boolean keyed,
    boolean plainLoad,
    ColumnReaders readers)
    implements Follower<SelectCall> {
  /** Null unless the lookup is of a load by one key. */
  static @Nullable FollowingLoad of(SelectCall call, SelectLookup lookup, CachedRoles roles) {
    CachedRole role = lookup.choice().role();
    RowsKey key = role == null || roles.mayLoadUncachedClass(role) ? null : lookup.key();
    KeyType type =
        key == null
                || key.reading().slots().stream()
                    .anyMatch(slot -> slot.getter().kind() == Getter.Kind.LARGE_OBJECT)
            ? null
            : KeyType.of(lookup.plan(), key.values());
    LoadKind kind = LoadKind.of(call.context());
    return role == null || key == null || type == null
        ? null
        : new FollowingLoad(
            lookup.plan(),
            key.reading(),
            type,
            role,
            kind == LoadKind.BY_ID || kind == LoadKind.COLLECTION,
            SessionOptions.areUsual(call.session(), true),
            lookup.readers());
  }

  @Override
  public EntryStore store() {
    return role.region().store();
  }

  @Override
  public boolean isWanted(SelectCall root) {
    return plan.shape().admitsSeeds(role.declared()) && root.passesInspector(plan.shape().sql());
  }

  @Override
  public void keep(SelectCall root, Fill fill, RowsKey key, ResultRows rows) throws SQLException {
    readers.rehearse(reading, rows, root.session());
    boolean whole =
        keyed
            && (role.kind() == Subject.Kind.COLLECTION
                || (rows.count() > 0 && readers.readsAnEntity()));
    LoadTag tag =
        new LoadTag(
            keyed ? role.subject(List.of(key.values())) : role.anyId(),
            whole && plainLoad && SessionOptions.areUsual(root.session(), false)
                ? role.name()
                : null,
            true);
    if (fill.publish(
        new StoredEntry.Place(store(), key, tag),
        rows,
        plan,
        new Arguments(key.values(), List.of()),
        plan.predicateSignatures())) {
      RegionCounts.put(root, role.region(), role);
    }
  }

  /** The readers may be made anew for the same load. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FollowingLoad load
        && plan.equals(load.plan)
        && reading.equals(load.reading)
        && keyType == load.keyType
        && role.name().equals(load.role.name());
  }

  @Override
  public int hashCode() {
    return plan.hashCode();
  }
}
