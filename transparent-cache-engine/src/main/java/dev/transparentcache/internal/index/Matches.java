package dev.transparentcache.internal.index;

import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Relation;
import org.jspecify.annotations.Nullable;

/** Hears what one pass over the index finds. The index itself ends no entry. */
public interface Matches {
  /** Why a subscriber is reported. */
  enum Reason {
    /** A changed row matched its signature. */
    ROW,
    /** A change was not known precisely enough to spare it. */
    TABLE,
    /** The node may have missed changes. */
    FLUSH,
    /** Its template had to make room. */
    CAPACITY
  }

  /**
   * Called under a tree's lock.
   *
   * @return whether the place that matched may be dropped from the tree
   */
  boolean matched(Subscriber subscriber, Reason reason, @Nullable Relation table);

  /**
   * As {@link #matched}, for a change of the pass's own batch after which the subscriber's
   * signature still holds. One change can be reported several times.
   */
  default boolean changed(Subscriber subscriber, Change change, Reason reason, Relation table) {
    return matched(subscriber, reason, table);
  }

  /** Called once after the pass, outside all trees. */
  void finish();
}
