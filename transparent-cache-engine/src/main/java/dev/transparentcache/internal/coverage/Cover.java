package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Filter;
import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.store.Listing;
import dev.transparentcache.internal.store.StoredEntry;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An entry, as a set of rows that other selects can choose from. */
final class Cover implements Listing, Comparable<Cover> {
  private static final int BYTES = 80;
  private static final int BYTES_PER_PLACE = 72;

  final Shelf shelf;

  /** Where it lies on the shelf: under each of these hashes, and from low to high. */
  final long[] places;

  final long low;
  final long high;

  private final long id;
  private final @Nullable Filter filter;

  /** The number of rows at which its result is cut off, or a negative one. */
  private final int limit;

  /** Null once it has ended, since the {@link RowDirectory} may hold on to this. */
  private volatile @Nullable StoredEntry entry;

  Cover(
      Shelf shelf,
      long[] places,
      long low,
      long high,
      StoredEntry entry,
      Filter filter,
      int limit) {
    this.shelf = shelf;
    this.places = places;
    this.low = low;
    this.high = high;
    this.id = entry.id();
    this.entry = entry;
    this.filter = filter;
    this.limit = limit;
  }

  /** Sorts after all covers that begin no later. */
  Cover(Shelf shelf, long place, long low) {
    this.shelf = shelf;
    this.places = new long[] {place};
    this.low = low;
    this.high = Long.MAX_VALUE;
    this.id = Long.MAX_VALUE;
    this.filter = null;
    this.limit = -1;
  }

  @Nullable StoredEntry entry() {
    return entry;
  }

  /** It is made anew each time, which is cheaper than keeping it. */
  Region region(StoredEntry own) {
    return Objects.requireNonNull(filter).bind(own.key().values());
  }

  boolean isCutOff(ResultRows rows) {
    return limit >= 0 && rows.count() >= limit;
  }

  @Override
  public long bytes() {
    return BYTES + (long) BYTES_PER_PLACE * places.length;
  }

  @Override
  public void withdraw() {
    entry = null;
    shelf.remove(this);
  }

  @Override
  public int compareTo(Cover other) {
    return places[0] != other.places[0]
        ? Long.compare(places[0], other.places[0])
        : low != other.low
            ? Long.compare(low, other.low)
            : high != other.high ? Long.compare(high, other.high) : Long.compare(id, other.id);
  }
}
