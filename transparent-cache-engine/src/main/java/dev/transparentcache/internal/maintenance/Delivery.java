package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.index.Matches;
import dev.transparentcache.internal.index.Subscriber;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Snapshot;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Collects one drain's changes for the entries that are kept current, and evicts the others. An
 * entry gets its changes all at once, so it never holds a part of a transaction.
 */
public final class Delivery implements Matches {
  private final Eviction eviction = new Eviction();
  private final Map<KeptEntry, Set<Change>> found = new HashMap<>();

  @Override
  public boolean matched(Subscriber subscriber, Reason reason, @Nullable Relation table) {
    return eviction.matched(subscriber, reason, table);
  }

  @Override
  public boolean changed(Subscriber subscriber, Change change, Reason reason, Relation table) {
    if (subscriber instanceof KeptEntry entry) {
      Set<Change> changes = found.computeIfAbsent(entry, any -> new LinkedHashSet<>());
      if (entry.hasRoomFor(changes.size() + 1)) {
        changes.add(change);
        return false;
      }
    }
    return matched(subscriber, reason, table);
  }

  @Override
  public void finish() {
    eviction.finish();
  }

  /** Call it only after a whole pass, with the snapshot that its batch was read under. */
  public void deliver(Snapshot reached) {
    found.forEach((entry, changes) -> entry.hear(changes, reached));
  }
}
