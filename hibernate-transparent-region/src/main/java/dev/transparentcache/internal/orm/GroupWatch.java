package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.groups.Groups;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import org.hibernate.CacheMode;
import org.jspecify.annotations.Nullable;

/**
 * One select that goes to the database, as the root of a group: it has that fetched, and is learnt
 * from.
 */
final class GroupWatch {

  private final Groups<SelectCall> groups;
  private final SelectCall call;
  private final SessionState state;
  private final SelectLookup lookup;
  private final RowsKey key;
  private final int mark;
  private @Nullable ResultRows rows;

  private GroupWatch(
      Groups<SelectCall> groups,
      SelectCall call,
      SessionState state,
      SelectLookup lookup,
      RowsKey key) {
    this.groups = groups;
    this.call = call;
    this.state = state;
    this.lookup = lookup;
    this.key = key;
    this.mark = state.trail().selectBegins();
  }

  /** Null if the select is no root. Otherwise {@link #end} must follow. */
  static @Nullable GroupWatch begin(
      Groups<SelectCall> groups, SelectCall call, SessionState state, SelectLookup lookup) {
    RowsKey key = lookup.key();
    CacheMode ofLoads = call.session().getCacheMode();
    return key == null
            || (ofLoads != null && ofLoads != CacheMode.NORMAL)
            || !lookup.plan().sharing().leading().tries()
        ? null
        : new GroupWatch(groups, call, state, lookup, key);
  }

  boolean hasGroup() {
    return groups.hasGroup(root());
  }

  /**
   * Only the first call counts. That should come before Hibernate reads the rows, since it loads
   * eager associations as it goes.
   */
  void fetchFor(ResultRows found) {
    // After DDL, a native query may have other columns than its key says.
    if (rows == null && found.width() == key.reading().slots().size()) {
      rows = found;
      Faults.contain(
          "fetching a group",
          lookup.plan().shape().activity()::notKept,
          () -> {
            if (hasGroup() && lookup.hasTimeToSpare()) {
              groups.fetch(
                  new Groups.Miss<>(call, key, lookup.plan(), state, lookup, state.trail()), found);
            }
            return null;
          });
    }
  }

  void end() {
    Faults.contain(
        "learning a group",
        reason -> {},
        () -> {
          groups.observe(
              state.trail(),
              mark,
              root(),
              rows == null ? ResultRows.NONE : rows,
              lookup.choice().role() != null);
          return null;
        });
  }

  private Groups.Root root() {
    return new Groups.Root(lookup.plan(), key.reading());
  }
}
