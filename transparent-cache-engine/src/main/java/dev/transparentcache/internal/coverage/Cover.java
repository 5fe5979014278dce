package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Filter;
import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.Listing;
import dev.transparentcache.internal.store.StoredEntry;
import org.jspecify.annotations.Nullable;

/** An entry, as a set of rows that other selects can choose from. */
final class Cover implements Listing, Comparable<Cover> {
  private static final int BYTES = 100;
  private static final int BYTES_PER_PLACE = 72;

  final Shelf shelf;

  /** Where it lies on a shelf of ranges: under a hash, and from low to high. */
  final long place;

  final long low;
  final long high;

  private final long id;

  /** Null once its entry has ended, since the {@link RowDirectory} may hold on to this. */
  private volatile @Nullable Content content;

  /**
   * What it stands for.
   *
   * @param limit the number of rows at which the result is cut off, or a negative one
   * @param places the hashes that it lies under
   */
  @SuppressWarnings("ArrayRecordComponent") // never changed
  record Content(StoredEntry entry, Filter filter, int limit, long[] places) {
    /** It is made anew each time, which is cheaper than keeping it. */
    Region region() {
      return filter.bind(entry.key().values());
    }

    boolean isCutOff(ResultRows rows) {
      return limit >= 0 && rows.count() >= limit;
    }
  }

  /** Without content, it sorts after all covers that begin no later. */
  Cover(Shelf shelf, long place, long low, long high, @Nullable Content content) {
    this.shelf = shelf;
    this.place = place;
    this.low = low;
    this.high = high;
    this.id = content == null ? Long.MAX_VALUE : content.entry().id();
    this.content = content;
  }

  @Nullable Content content() {
    return content;
  }

  @Override
  public long bytes() {
    Content own = content;
    return own == null ? 0 : BYTES + (long) BYTES_PER_PLACE * own.places().length;
  }

  @Override
  public void withdraw() {
    Content last = content;
    content = null;
    if (last != null) {
      shelf.remove(this, last.places());
    }
  }

  @Override
  public int compareTo(Cover other) {
    return place != other.place
        ? Long.compare(place, other.place)
        : low != other.low
            ? Long.compare(low, other.low)
            : high != other.high ? Long.compare(high, other.high) : Long.compare(id, other.id);
  }
}
