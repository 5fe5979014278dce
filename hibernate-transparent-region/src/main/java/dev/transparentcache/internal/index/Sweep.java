package dev.transparentcache.internal.index;

import dev.transparentcache.internal.postgres.Relation;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whom one pass over the index has killed. */
final class Sweep {
  private final List<Runnable> cleanUps = new ArrayList<>();

  /** Kills at once, so that an overlapping pass cannot miss it, but cleans up outside the tree. */
  boolean kill(Membership membership, Subscriber.Reason reason, @Nullable Relation table) {
    Subscriber subscriber = membership.subscriber();
    if (subscriber.kill()) {
      cleanUps.add(() -> subscriber.evicted(reason, table));
    }
    return true;
  }

  void finish() {
    cleanUps.forEach(Runnable::run);
  }
}
