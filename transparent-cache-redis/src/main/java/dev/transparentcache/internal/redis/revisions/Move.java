package dev.transparentcache.internal.redis.revisions;

import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.redis.codec.Realm;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The revisions that a stretch of the log gives one table. */
public final class Move {
  /** Redis does nothing else while it stores a move. Beyond this, rows count as unknown. */
  private static final int MAX_FIELDS = 5000;

  private Move() {}

  /** By field. The changes are the table's, and each has a transaction. */
  public static Map<String, Revision> of(
      TableId table, List<Axis> axes, List<Change> changes, Realm realm) {
    Map<String, Revision> revisions = new LinkedHashMap<>();
    for (Change change : changes) {
      boolean known = change.rowLayout() == table.rowLayout() && !change.images().isEmpty();
      BitSet changed = known ? change.changed() : null;
      if (changed != null && changed.isEmpty()) {
        continue;
      }
      for (Axis axis : axes) {
        Stream<List<@Nullable String>> places =
            known && revisions.size() < MAX_FIELDS
                ? change.images().stream().map(axis::locate).filter(Objects::nonNull)
                : Stream.of(axis.anywhere());
        places.forEach(
            values ->
                revisions
                    .computeIfAbsent(axis.field(values, realm), field -> new Revision())
                    .add(changed, change.xid()));
      }
    }
    return revisions;
  }
}
