package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.index.Matches;
import dev.transparentcache.internal.index.Subscriber;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.report.EvictionCause;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Evicts all that one pass over the index reports. */
public final class Eviction implements Matches {
  private final List<Runnable> cleanUps = new ArrayList<>();

  /** Kills at once, so that an overlapping pass cannot miss it, but cleans up outside the tree. */
  @Override
  public boolean matched(Subscriber subscriber, Reason reason, @Nullable Relation table) {
    if (subscriber.kill()) {
      StoredEntry entry = (StoredEntry) subscriber;
      cleanUps.add(() -> entry.cleanUp(causeOf(entry, reason), table));
    }
    return true;
  }

  @Override
  public void finish() {
    cleanUps.forEach(Runnable::run);
  }

  private static EvictionCause causeOf(StoredEntry entry, Reason reason) {
    return !entry.origin().isCurrent()
        ? EvictionCause.SCHEMA_CHANGED
        : switch (reason) {
          case ROW -> EvictionCause.ROW_CHANGED;
          case TABLE -> EvictionCause.TABLE_CHANGED;
          case FLUSH -> EvictionCause.FLUSHED;
          case CAPACITY -> EvictionCause.CAPACITY;
        };
  }
}
