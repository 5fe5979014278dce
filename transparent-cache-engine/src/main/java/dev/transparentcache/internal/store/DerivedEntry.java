package dev.transparentcache.internal.store;

import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.postgres.Snapshot;
import dev.transparentcache.internal.rows.ResultRows;

/** An entry whose rows come from other entries, and so are older than it is. */
public final class DerivedEntry extends StoredEntry {
  public DerivedEntry(
      Place place, Origin origin, Arguments arguments, Snapshot snapshot, ResultRows rows) {
    super(place, origin, arguments, snapshot, rows);
  }
}
