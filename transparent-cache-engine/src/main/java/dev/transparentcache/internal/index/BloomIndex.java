package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.postgres.IndexKeys;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.signature.Template;
import dev.transparentcache.internal.tree.BloomTree;
import java.sql.SQLException;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The bloom signatures on the leading columns of one index, in a BF-Tree.
 *
 * <p>While a signature lives, its members are all the rows in its range, and no row lies between
 * the range and the values of its two guards. So a row that enters that span has a member or a
 * guard next to it, or next to the run of new rows that it is part of.
 */
final class BloomIndex {
  private static final long MEMBER = 1;
  private static final long LEFT_GUARD = 2;
  private static final long RIGHT_GUARD = 3;

  /** With its share of the tree. */
  private static final int KEY_BYTES = 26;

  private final Template template;
  private final Relation.Index index;
  private final int depth;
  private final List<Attribute> primaryKey;
  private final BitSet placing;
  private final BloomTree<Filter> tree = new BloomTree<>();

  private final class Filter extends Membership {
    private BloomTree.@Nullable Handle<Filter> handle;

    Filter(Subscriber subscriber, Predicate predicate) {
      super(subscriber, predicate, null);
    }

    @Override
    void leave() {
      if (handle != null) {
        tree.remove(handle);
      }
    }
  }

  BloomIndex(Template template, IndexRange range) {
    this.template = template;
    this.index = range.index();
    this.depth = range.columns().size();
    this.primaryKey = template.table().primaryKey();
    this.placing = placingColumns(template.table(), range);
  }

  /** A change to one of these moves a row in the index, or makes it another row. */
  static BitSet placingColumns(Relation table, IndexRange range) {
    BitSet columns = new BitSet();
    Stream.concat(range.columns().stream(), table.primaryKey().stream())
        .forEach(column -> columns.set(column.number()));
    return columns;
  }

  void add(Subscriber subscriber, Predicate predicate, IndexKeys.Keys keys) {
    long[] hashes =
        Stream.of(
                hashes(MEMBER, keys.within()),
                hashes(LEFT_GUARD, keys.left()),
                hashes(RIGHT_GUARD, keys.right()))
            .flatMapToLong(part -> part)
            .toArray();
    Filter filter = new Filter(subscriber, predicate);
    subscriber.joined(filter);
    subscriber.charge((long) KEY_BYTES * (hashes.length + 2));
    filter.handle = tree.insert(hashes, filter);
  }

  /** The changes describe rows. */
  void apply(List<Change> changes, Lookups lookups, Matches matches) throws SQLException {
    if (tree.isEmpty()) {
      return;
    }
    changes.stream()
        .filter(change -> !change.touches(placing) && change.touches(template.reads()))
        .forEach(change -> applyInPlace(change, matches));
    Optional<List<IndexKeys.Placed>> placed =
        changes.stream().anyMatch(this::takesNewPlace)
            ? lookups.neighbours(template.table(), index, depth)
            : Optional.of(
                changes.stream()
                    .map(
                        change ->
                            new IndexKeys.Placed(
                                change, new IndexKeys.Keys(List.of(), List.of(), List.of())))
                    .toList());
    if (placed.isEmpty()) {
      widen(changes, matches);
      return;
    }
    Set<List<@Nullable String>> moved =
        placed.get().stream()
            .map(IndexKeys.Placed::change)
            .filter(this::takesNewPlace)
            .map(change -> keyOf(Objects.requireNonNull(change.after())))
            .collect(Collectors.toSet());
    boolean allKeysKnown = moved.stream().noneMatch(key -> key.contains(Image.UNKNOWN));
    for (IndexKeys.Placed one : placed.get()) {
      if (!allKeysKnown
          || !applyOldPlace(one.change(), matches)
          || !applyNewPlace(one, moved, matches)) {
        widen(List.of(one.change()), matches);
      }
    }
  }

  void forEach(Consumer<Membership> visitor) {
    tree.forEach(visitor);
  }

  boolean isEmpty() {
    return tree.isEmpty();
  }

  private boolean takesNewPlace(Change change) {
    return change.after() != null && change.touches(placing);
  }

  /** Returns false if the row's key is unknown. */
  private boolean applyOldPlace(Change change, Matches matches) {
    if (change.before() == null || !change.touches(placing)) {
      return true;
    }
    List<@Nullable String> key = keyOf(change.before());
    if (key.contains(Image.UNKNOWN)) {
      return false;
    }
    LongStream.of(MEMBER, LEFT_GUARD, RIGHT_GUARD)
        .forEach(role -> report(hash(role, key), change, matches));
    return true;
  }

  /** The row stays where it is, so the filters that hold it stay true. */
  private void applyInPlace(Change change, Matches matches) {
    List<@Nullable String> key = keyOf(Objects.requireNonNull(change.before()));
    if (key.contains(Image.UNKNOWN)) {
      widen(List.of(change), matches);
      return;
    }
    tree.findAndRemove(
        hash(MEMBER, key),
        filter ->
            !filter.subscriber().reflects(change)
                && change.images().stream().anyMatch(image -> filter.mayMatch(JointTuple.of(image)))
                && matches.changed(
                    filter.subscriber(), change, Matches.Reason.ROW, template.table()));
  }

  /** Returns false if a group of neighbours was cut off. */
  private boolean applyNewPlace(
      IndexKeys.Placed placed, Set<List<@Nullable String>> moved, Matches matches) {
    IndexKeys.Keys around = placed.neighbours();
    // A row that ties with one that stayed put is in exactly the ranges that that one is in.
    Optional<List<String>> twin =
        around.within().stream().filter(key -> !moved.contains(key)).findAny();
    if (twin.isPresent()) {
      report(hash(MEMBER, twin.get()), placed.change(), matches);
      return true;
    }
    if (Stream.of(around.within(), around.left(), around.right())
        .anyMatch(group -> group.size() >= IndexKeys.MAX_TIES)) {
      return false;
    }
    Stream.of(
            hashes(MEMBER, around.left()),
            hashes(LEFT_GUARD, around.left()),
            hashes(MEMBER, around.right()),
            hashes(RIGHT_GUARD, around.right()))
        .flatMapToLong(part -> part)
        .forEach(hash -> report(hash, placed.change(), matches));
    return true;
  }

  private void report(long hash, Change change, Matches matches) {
    tree.findAndRemove(
        hash,
        filter ->
            !filter.subscriber().reflects(change)
                && matches.matched(filter.subscriber(), Matches.Reason.ROW, template.table()));
  }

  private void widen(List<Change> changes, Matches matches) {
    tree.forEach(
        filter -> {
          if (changes.stream().anyMatch(change -> !filter.subscriber().reflects(change))) {
            matches.matched(filter.subscriber(), Matches.Reason.TABLE, template.table());
          }
        });
  }

  private List<@Nullable String> keyOf(Image image) {
    return primaryKey.stream().map(column -> image.text(column.number())).toList();
  }

  private static LongStream hashes(long role, List<List<String>> keys) {
    return keys.stream().mapToLong(key -> hash(role, key));
  }

  private static long hash(long role, List<? extends @Nullable String> key) {
    long hash = Keys.hash(0, role);
    for (String part : key) {
      hash = Keys.hash(hash, String.valueOf(part));
    }
    return hash;
  }
}
