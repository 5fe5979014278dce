package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.containment.Remainder;
import dev.transparentcache.internal.containment.Selection;
import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Window;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.rows.RowsKey;
import dev.transparentcache.internal.store.EntryStore;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One execution's result, put together from the rows of other entries and perhaps a remainder. */
public final class Assembly {
  private final Sharing sharing;
  private final Selection select;
  private final RowsKey key;
  private final Region region;
  private final Finisher finisher;
  private final Search.Scope scope;
  private final boolean ordersWithinKeys;

  private @Nullable Gathered incomplete;

  /**
   * A result that no one has yet shown to be of one moment, or fresh.
   *
   * @param pageEnd as in {@link Arguments}
   * @param listsKeys the select lists several keys
   * @param sortedAsAWhole false for collections that are in order only each by itself
   */
  public record Answer(
      ResultRows rows,
      List<Object> pageEnd,
      List<Part> parts,
      boolean listsKeys,
      boolean sortedAsAWhole) {}

  private Assembly(
      Sharing sharing,
      Selection select,
      RowsKey key,
      Window window,
      Search.Scope scope,
      boolean loadsCollections) {
    this.sharing = sharing;
    this.select = select;
    this.key = key;
    this.region = select.filter().bind(key.values());
    this.finisher =
        new Finisher(
            select, key.reading(), new Evaluator(new Arguments(key.values(), List.of())), window);
    this.scope = scope;
    this.ordersWithinKeys =
        loadsCollections
            && window.equals(Window.ALL)
            && region.bounds().size() == 1
            && region.tests().isEmpty();
  }

  /**
   * Null if the select can take no rows from others. With {@code loadsCollections}, only the order
   * within each matters.
   */
  public static @Nullable Assembly of(
      Covers covers,
      Sharing sharing,
      EntryStore store,
      RowsKey key,
      boolean loadsCollections,
      Part.Source source) {
    Selection select = sharing.selection();
    Window window =
        select != null && sharing.mayBorrow(select, key.values())
            ? sharing.window(select, key)
            : null;
    return select == null || window == null
        ? null
        : new Assembly(
            sharing,
            select,
            key,
            window,
            new Search.Scope(covers, sharing.context(), Realm.of(store, key), source),
            loadsCollections);
  }

  /**
   * Null unless the cache has all the rows. With {@code inPart}, what it has is kept for a
   * remainder.
   */
  public @Nullable Answer fromCache(boolean inPart) {
    incomplete = null;
    Search search =
        new Search(
            scope,
            select.from(),
            region,
            layout ->
                layout.hasAll(select.shown())
                    && (layout.hasAll(select.sorted()) || isInOrder(layout)));
    if (hidesColumns()) {
      return null;
    }
    Answer answer =
        search.inOne(
            layout -> finisher.window().limit() >= 0 && select.isSortedLike(layout.order()),
            this::finish);
    if (answer != null) {
      return answer;
    }
    try {
      Gathered found =
          search.inSeveral(inPart && select.lends() && finisher.window().equals(Window.ALL));
      if (found == null || found.missing != null) {
        incomplete = found;
        found =
            select.steps().isEmpty()
                ? null
                : new Joiner(scope, select.steps(), key.values(), sharing.wasAccepted(key.values()))
                    .join();
      }
      return found == null ? null : finish(found);
    } catch (Inexact e) {
      return null;
    }
  }

  /** Those that a remainder would complete. */
  public List<Part> partsSoFar() {
    return incomplete == null ? List.of() : incomplete.parts;
  }

  public boolean isPartial() {
    return incomplete != null;
  }

  /** What would complete the rows that {@link #fromCache} has found, or null. */
  public @Nullable Remainder remainder() {
    Gathered found = incomplete;
    if (found == null) {
      return null;
    }
    Region.Bound missing = Objects.requireNonNull(found.missing);
    Layout own = sharing.layout(select, key.reading());
    boolean merges =
        (ordersWithinKeys && isEachInOrder(found))
            || (select.outline().order().stream()
                    .allMatch(
                        sort -> Objects.requireNonNull(sort.key().exact()).type().type().ordered())
                && own.hasAll(select.sorted())
                && found.layouts.stream().allMatch(layout -> layout.hasAll(select.sorted())));
    return merges && own.hasAll(select.shown()) && Remainder.isExpressible(missing)
        ? Remainder.of(select.outline(), missing)
        : null;
  }

  /**
   * Call it once, with the rows of the {@link #remainder}. Throws {@link Inexact} if they cannot be
   * merged.
   */
  public Answer completedBy(ResultRows rest) {
    Gathered found = Objects.requireNonNull(incomplete);
    found.add(sharing.layout(select, key.reading()), rest, new Region(List.of(), List.of()));
    return finish(found);
  }

  /** About what the widest row of the parts that were found takes. */
  public long rowBytes() {
    return Objects.requireNonNull(incomplete).parts.stream()
        .map(Part::rows)
        .mapToLong(rows -> rows.bytes() / Math.max(rows.count(), 1))
        .reduce(1, Math::max);
  }

  public Outline outline() {
    return select.outline();
  }

  /** A part shows that the role may read a column only if the part has it. */
  private boolean hidesColumns() {
    return !sharing.wasAccepted(key.values()) && select.filter().losesColumns(region);
  }

  private Answer finish(Gathered found) {
    boolean inOrder =
        (found.layouts.size() == 1 || (ordersWithinKeys && !found.layouts.isEmpty()))
            && isEachInOrder(found);
    Finisher.Result result = finisher.finish(found, inOrder);
    boolean listsKeys =
        region.bounds().stream().anyMatch(bound -> bound.values().points().size() > 1);
    return new Answer(
        result.rows(), result.pageEnd(), found.parts, listsKeys, !(ordersWithinKeys && inOrder));
  }

  private boolean isEachInOrder(Gathered found) {
    return found.layouts.stream().allMatch(this::isInOrder);
  }

  private boolean isInOrder(Layout layout) {
    return select.isSortedLike(ordersWithinKeys ? layout.orderWithinKeys() : layout.order());
  }
}
