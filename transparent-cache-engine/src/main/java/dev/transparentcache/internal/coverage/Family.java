package dev.transparentcache.internal.coverage;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The shelves of all selects that choose from the same rows in the same context. */
final class Family {
  private static final int MAX_SHELVES = 64;

  /** The likeliest to hold a small and whole cover come first. */
  private static final Comparator<Shelf> BY_PROMISE =
      Comparator.<Shelf, Boolean>comparing(shelf -> shelf.label().paged())
          .thenComparingInt(shelf -> -shelf.label().pinned().size() - shelf.label().forms().size());

  private final long seed = ThreadLocalRandom.current().nextLong();
  private volatile List<Shelf> shelves = List.of();

  /** Keeps its keys apart from other families' in the {@link RowDirectory}. */
  long seed() {
    return seed;
  }

  List<Shelf> shelves() {
    return shelves;
  }

  /** Null if there is no room for another. */
  @Nullable Shelf shelf(Shelf.Label label) {
    Shelf known = find(label);
    return known != null ? known : open(label);
  }

  private synchronized @Nullable Shelf open(Shelf.Label label) {
    Shelf shelf = find(label);
    if (shelf == null) {
      List<Shelf> all = new ArrayList<>(shelves);
      if (all.size() == MAX_SHELVES && !all.removeIf(Shelf::isEmpty)) {
        return null;
      }
      shelf = new Shelf(label);
      all.add(shelf);
      all.sort(BY_PROMISE);
      shelves = List.copyOf(all);
    }
    return shelf;
  }

  private @Nullable Shelf find(Shelf.Label label) {
    for (Shelf shelf : shelves) {
      if (shelf.label().layout().equals(label.layout()) && shelf.label().equals(label)) {
        return shelf;
      }
    }
    return null;
  }
}
