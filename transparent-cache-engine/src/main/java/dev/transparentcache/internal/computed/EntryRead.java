package dev.transparentcache.internal.computed;

import dev.transparentcache.internal.maintenance.KeptEntry;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.store.EntryStore;
import dev.transparentcache.internal.store.StoredEntry;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** An entry still shows the rows that a select was given. It keeps neither in memory. */
public final class EntryRead implements Dependency {
  private final long id;
  private final WeakReference<StoredEntry> entry;

  /** Null unless the entry's rows can change. */
  private final @Nullable WeakReference<ResultRows> rows;

  /** The rows are those that the entry shows. */
  public EntryRead(StoredEntry entry, ResultRows rows) {
    this.id = entry.id();
    this.entry = new WeakReference<>(entry);
    this.rows = entry instanceof KeptEntry ? new WeakReference<>(rows) : null;
  }

  /** Null unless the key has an entry that shows just these rows, by whichever way they came. */
  public static @Nullable EntryRead of(EntryStore store, RowsKey key, ResultRows given) {
    StoredEntry entry = store.find(key);
    ResultRows shown =
        entry instanceof KeptEntry kept
            ? kept.version().sheet().rows()
            : entry == null ? null : store.peek(entry);
    return entry != null && shown != null && shown.hasCellsOf(given)
        ? new EntryRead(entry, shown)
        : null;
  }

  @Override
  public boolean holds() {
    StoredEntry read = entry.get();
    ResultRows shown = rows == null ? ResultRows.NONE : rows.get();
    return read != null && shown != null && read.stillShows(shown) && read.origin().isCurrent();
  }

  /** Null if it has ended. */
  @Nullable StoredEntry entry() {
    return entry.get();
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // each sheet has rows of its own
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof EntryRead read
            && id == read.id
            && (rows == null || (read.rows != null && rows.get() == read.rows.get())));
  }

  @Override
  public int hashCode() {
    return Long.hashCode(id);
  }
}
