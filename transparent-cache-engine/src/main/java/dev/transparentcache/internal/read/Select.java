package dev.transparentcache.internal.read;

import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.StoredEntry;

/** The select that is being looked up, as far as keeping its rows current needs it. */
public interface Select {
  /**
   * Throws {@code Uncacheable} unless its readers get all that they ask for from rows that they
   * have not seen.
   */
  void rehearse(ResultRows rows);

  /** The seconds that a statement may take in its place; not positive if there is no limit. */
  int timeout();

  /** Whether its transaction has time for a statement of the cache's that may come to nothing. */
  boolean hasTimeToSpare();

  /** A statement of the cache's is about to run in its place. */
  void sending(String sql);

  /** An entry has been moved forward for it: "patched" or "repaired". */
  void renewed(String how);

  /** It is the first of its kind to read these rows of the entry. */
  void firstToRead(StoredEntry entry);
}
