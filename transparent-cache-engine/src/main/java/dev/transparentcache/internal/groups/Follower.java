package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.read.Fill;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.store.EntryStore;
import java.sql.SQLException;

/**
 * A load by one key, as it has run in some session.
 *
 * @param <S> the select that it is fetched along with
 */
public interface Follower<S> {
  WatchedPlan plan();

  Reading reading();

  EntryStore store();

  KeyType keyType();

  /** Whether that select's session may have it fetched. */
  boolean isWanted(S root);

  /** Publishes the rows as its entry under the key, or throws {@code Uncacheable}. */
  void keep(S root, Fill fill, RowsKey key, ResultRows rows) throws SQLException;
}
