package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the ways in which a select's results can be kept current. */
public final class Recipes {
  private final Outline outline;
  private final Routes routes;

  private Recipes(Outline outline) {
    this.outline = outline;
    this.routes = new Routes(outline);
  }

  /**
   * The best first; a later one serves where that is too large. Throws {@link Uncacheable} with the
   * reason if there is none.
   */
  public static List<Recipe> of(Outline outline) {
    return new Recipes(outline).find();
  }

  static boolean isBag(Outline outline) {
    return outline.isOneTableExactly()
        && outline.primaryKey(0).isEmpty()
        && Stream.concat(outline.outputs().stream(), sortKeys(outline))
            .map(Item::column)
            .allMatch(field -> field != null && Tables.isSpeltByItsValue(field.column()));
  }

  private List<Recipe> find() {
    if (!outline.aggregated() && (!outline.distinct() || showsEveryKey())) {
      Recipe rows = rows();
      if (!rows.patches()) {
        throw new Uncacheable(
            "its rows cannot be told apart; a primary key that is not deferrable would help");
      }
      return List.of(rows);
    } else if (outline.aggregated() && outline.distinct()) {
      throw new Uncacheable("it has both DISTINCT and groups");
    }
    List<Item> groups = outline.aggregated() ? outline.groups() : outline.outputs();
    List<Anchor> anchors = anchorsAmong(columns(groups.stream()));
    Recipe tallies = tallies(groups);
    if (tallies != null && !tallies.patches() && !anchors.isEmpty()) {
      // A few groups cost less to keep than all.
      tallies = null;
    }
    List<Recipe> found =
        Stream.of(tallies, anchors.isEmpty() ? null : groups(groups, anchors))
            .filter(Objects::nonNull)
            .toList();
    if (found.isEmpty()) {
      throw new Uncacheable(
          "Java cannot compute its aggregates exactly, and it has no column of GROUP BY that every"
              + " table leads to");
    }
    return found;
  }

  private Recipe rows() {
    List<Anchor> anchors = anchorsOnAKey();
    Stream<Field> keys = tables().flatMap(table -> outline.primaryKey(table).stream());
    Stream<Field> firstHops =
        anchors.stream()
            .flatMap(anchor -> anchor.routes().stream())
            .flatMap(route -> route.hops().stream().limit(1))
            .map(Anchor.Hop::in);
    Stream<Item> shown = isBag(outline) ? outline.outputs().stream() : Stream.empty();
    return new Recipe(
        Recipe.Form.ROWS,
        outline,
        distinct(
            Stream.of(Stream.concat(keys, firstHops).map(Item::of), sortKeys(outline), shown)
                .flatMap(items -> items)),
        anchors,
        null,
        null);
  }

  private Recipe groups(List<Item> groups, List<Anchor> anchors) {
    return new Recipe(
        Recipe.Form.GROUPS,
        outline,
        distinct(
            Stream.concat(
                groups.stream()
                    .filter(
                        group -> group.column() != null && Tables.isKey(group.column().column())),
                sortKeys(outline))),
        anchors,
        null,
        null);
  }

  /**
   * What cannot be patched is tallied by a key too, if it has nothing else for a residual query to
   * pick by.
   */
  private @Nullable Recipe tallies(List<Item> groups) {
    TallyLayout layout = TallyLayout.of(outline, groups);
    if (layout == null) {
      return null;
    }
    List<Anchor> anchors = anchorsAmong(layout.grain());
    if (anchors.isEmpty() && !outline.isOneTableExactly()) {
      anchors = anchorsOnAKey();
      if (anchors.isEmpty()) {
        return null;
      }
      layout = layout.alsoBy(anchors.stream().map(Anchor::field).toList());
    }
    return new Recipe(
        Recipe.Form.TALLIES,
        outline,
        distinct(layout.notes()),
        anchors,
        layout,
        Feeder.find(outline, layout));
  }

  /** A whole primary key among the fields, or else all those of one table that can be reached. */
  private List<Anchor> anchorsAmong(List<Field> fields) {
    Stream<List<Field>> keys = tables().map(outline::primaryKey).filter(fields::containsAll);
    Stream<List<Field>> others =
        tables()
            .map(
                table ->
                    fields.stream()
                        .filter(
                            field ->
                                field.source() == table
                                    && !routes.anchors(List.of(field)).isEmpty())
                        .distinct()
                        .toList());
    return firstReachable(Stream.concat(keys, others));
  }

  private List<Anchor> anchorsOnAKey() {
    return firstReachable(tables().map(outline::primaryKey));
  }

  private List<Anchor> firstReachable(Stream<List<Field>> choices) {
    return choices
        .map(routes::anchors)
        .filter(anchors -> !anchors.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  /** DISTINCT then removes nothing. */
  private boolean showsEveryKey() {
    List<Field> shown = columns(outline.outputs().stream());
    return tables()
        .map(outline::primaryKey)
        .allMatch(key -> !key.isEmpty() && shown.containsAll(key));
  }

  private Stream<Integer> tables() {
    return IntStream.range(0, outline.tables().size()).boxed();
  }

  private static Stream<Item> sortKeys(Outline outline) {
    return outline.order().stream().map(Outline.Sort::key);
  }

  private static List<Field> columns(Stream<Item> items) {
    return items.map(Item::column).filter(Objects::nonNull).toList();
  }

  private static List<Item> distinct(Stream<Item> items) {
    List<Item> distinct = new ArrayList<>();
    items.filter(item -> item.indexIn(distinct) < 0).forEachOrdered(distinct::add);
    return List.copyOf(distinct);
  }
}
