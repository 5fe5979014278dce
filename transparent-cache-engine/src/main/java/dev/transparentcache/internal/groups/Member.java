package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.containment.GroupSql;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.rows.ResultRows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One load in a group that is being fetched. */
final class Member<S> {
  static final int MAX_ROWS = 1024;

  final Leads.Lead<S> lead;

  /** Null below the root. */
  final @Nullable Member<S> parent;

  /** The keys that are known to lack an entry. The parent's fetched rows give more. */
  final Set<Object> keys = new LinkedHashSet<>();

  /** The rows of the keys that have one. */
  final List<ResultRows> cached = new ArrayList<>();

  /** What was fetched under each key, by the rows' numbers. */
  final Map<Object, SortedMap<Long, @Nullable Object[]>> fetched = new LinkedHashMap<>();

  /** How many rows each key has. */
  final Map<Object, Long> totals = new HashMap<>();

  Member(Leads.Lead<S> lead, @Nullable Member<S> parent) {
    this.lead = lead;
    this.parent = parent;
  }

  Follower<S> follower() {
    return lead.follower;
  }

  Groups.Root asRoot() {
    return new Groups.Root(follower().plan(), follower().reading());
  }

  int width() {
    return Objects.requireNonNull(follower().plan().plan().exact()).outputs().size();
  }

  /**
   * As many as should fit in so many bytes. It is rounded, since each limit makes another
   * statement.
   */
  int maxRows(long bytes) {
    return (int) Long.highestOneBit(Math.min(follower().plan().keeper().rowsIn(bytes), MAX_ROWS));
  }

  /** Whether it or a load above it has the plan. */
  boolean descendsFrom(WatchedPlan plan) {
    return follower().plan().equals(plan) || (parent != null && parent.descendsFrom(plan));
  }

  /** Takes the current row if it is one of this load's, whose columns come after so many others. */
  boolean read(ResultSet row, int skipped) throws SQLException {
    String text = row.getString(skipped + width() + GroupSql.ADDED_COLUMNS);
    if (text == null) {
      return false;
    }
    Object key = follower().keyType().parse(text);
    SortedMap<Long, @Nullable Object[]> own = fetched.computeIfAbsent(key, any -> new TreeMap<>());
    long number = row.getLong(skipped + width() + 1);
    totals.put(key, row.getLong(skipped + width() + 2));
    if (number > 0) {
      own.put(number, follower().reading().read(row, skipped));
    }
    return true;
  }

  /** Null if some of the key's rows were cut off. */
  @Nullable ResultRows rowsOf(Object key) {
    Collection<@Nullable Object[]> own = Objects.requireNonNull(fetched.get(key)).values();
    return own.size() != Objects.requireNonNull(totals.get(key))
        ? null
        : new ResultRows(own.stream().flatMap(Arrays::stream).toArray(), own.size());
  }
}
