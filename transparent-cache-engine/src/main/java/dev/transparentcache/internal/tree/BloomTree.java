package dev.transparentcache.internal.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The BF-Tree: a concurrent index from sets of keys to items. It is a B+ tree of bloom {@link
 * Filters} in which each node holds the OR of the filters below it.
 *
 * <p>A search finds every item that was inserted with the key before it began and is not removed,
 * and now and then one that was inserted without. It is ordered against an insert as a volatile
 * read is against a volatile write. Visitors and predicates run under no lock.
 */
public final class BloomTree<T> {
  private static final Layout LAYOUT = new Masks(128, 64);

  final SummaryTree<Handle<T>> tree;
  private final AtomicLong lastId = new AtomicLong();

  /** Raised before a handle is live and lowered after, so it never counts too few. */
  private final AtomicLong size = new AtomicLong();

  /** Creates an empty tree. */
  public BloomTree() {
    tree = new SummaryTree<>(LAYOUT);
  }

  BloomTree(int leafCapacity, int branchCapacity) {
    tree = new SummaryTree<>(new Masks(leafCapacity, branchCapacity));
  }

  /**
   * Adds an item under its keys, which are well-mixed hashes. The array is not kept or changed.
   *
   * @throws IllegalArgumentException if there is no key
   */
  public Handle<T> insert(long[] keys, T item) {
    if (keys.length == 0) {
      throw new IllegalArgumentException("An item needs at least one key");
    }
    Handle<T> handle = new Handle<>(this, lastId.incrementAndGet(), Filters.of(keys), item);
    for (long filter : handle.filters) {
      tree.insert(new long[] {filter, handle.id}, handle);
    }
    size.incrementAndGet();
    // Only now, or a removal could overtake the loop and leave the later filters behind.
    handle.state = Handle.LIVE;
    return handle;
  }

  /** Removes an item, and returns whether it was in this tree. */
  public boolean remove(Handle<T> handle) {
    if (handle.owner != this || !handle.claim()) {
      return false;
    }
    size.decrementAndGet();
    for (long filter : handle.filters) {
      tree.remove(new long[] {filter, handle.id});
    }
    return true;
  }

  /** Visits, in no particular order, the items whose filters contain the key. */
  void find(long key, Consumer<? super T> visitor) {
    for (Handle<T> handle : handlesFor(key)) {
      visitor.accept(handle.item);
    }
  }

  /**
   * Removes and returns what {@link #find} would visit and {@code matches} accepts. Of several
   * threads that remove the same item, just one gets it. If the predicate throws, nothing is
   * removed.
   */
  public List<T> findAndRemove(long key, Predicate<? super T> matches) {
    List<Handle<T>> handles = handlesFor(key);
    handles.removeIf(handle -> !matches.test(handle.item));
    List<T> removed = new ArrayList<>(handles.size());
    for (Handle<T> handle : handles) {
      if (remove(handle)) {
        removed.add(handle.item);
      }
    }
    return removed;
  }

  /** Visits every item once, with the guarantees of {@link #find}. */
  public void forEach(Consumer<? super T> visitor) {
    List<T> found = new ArrayList<>();
    tree.scan(
        (rows, offset, handle) -> {
          if (rows[offset] == handle.filters[0] && handle.isLive()) {
            found.add(handle.item);
          }
        });
    found.forEach(visitor);
  }

  /** Whether there is no item. It is never true while a search could find one. */
  public boolean isEmpty() {
    return size() == 0;
  }

  /** The number of items, perhaps with some that are being inserted or removed. */
  public long size() {
    return size.get();
  }

  int nodesVisited(long key) {
    return tree.search(new Contains(Filters.of(key)), (rows, offset, handle) -> {});
  }

  private List<Handle<T>> handlesFor(long key) {
    List<Handle<T>> found = new ArrayList<>();
    tree.search(
        new Contains(Filters.of(key)),
        (rows, offset, handle) -> {
          if (handle.isLive()) {
            found.add(handle);
          }
        });
    return found;
  }

  /**
   * An inserted item. Its filters enter and leave the tree one by one, but searches see it only
   * while it is live, so it appears and disappears under all its keys at once.
   */
  public static final class Handle<T> implements Identified {
    private static final int HIDDEN = 0;
    private static final int LIVE = 1;

    @SuppressWarnings("rawtypes") // A class literal has no type argument.
    private static final AtomicIntegerFieldUpdater<Handle> STATE =
        AtomicIntegerFieldUpdater.newUpdater(Handle.class, "state");

    private final BloomTree<T> owner;
    private final long id;
    final long[] filters;
    private final T item;
    private volatile int state;

    private Handle(BloomTree<T> owner, long id, long[] filters, T item) {
      this.owner = owner;
      this.id = id;
      this.filters = filters;
      this.item = item;
    }

    @Override
    public long id() {
      return id;
    }

    boolean isLive() {
      return state == LIVE;
    }

    /** Hides the item for good. The one caller that gets true takes the filters out. */
    private boolean claim() {
      return STATE.compareAndSet(this, LIVE, HIDDEN);
    }
  }

  /** A row is one filter, and a summary is the OR of the segments below. */
  private static final class Masks extends Layout {
    Masks(int leafCapacity, int branchCapacity) {
      super(1, leafCapacity, branchCapacity);
    }

    @Override
    long emptySummary(long[] upper) {
      return 0;
    }

    @Override
    long extend(long mask, long major, long filter, long[] upper) {
      return mask | (filter & Filters.BITS);
    }
  }

  /** A filter that contains another is no smaller as a number, and is in the same partition. */
  private static final class Contains extends Search {
    private final long bits;

    Contains(long filter) {
      super(filter, new long[] {filter | Filters.BITS, Long.MAX_VALUE});
      bits = filter & Filters.BITS;
    }

    @Override
    boolean admits(long mask, long upperMajor) {
      return matches(mask);
    }

    @Override
    boolean matches(long filter) {
      return (filter & bits) == bits;
    }
  }
}
