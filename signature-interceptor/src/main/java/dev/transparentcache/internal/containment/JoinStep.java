package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.incremental.Equality;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds one table's rows to those that are joined so far.
 *
 * @param own the conditions on the table alone, for which it counts as the first
 * @param link null for the first step. Its own column is in this table.
 * @param pairing what a pair of rows must pass besides
 * @param afterwards what the joined rows must pass, also those that got no partner
 * @param columns the numbers of those that the select reads of the table, other than in {@code own}
 * @param twins for the first step, the equalities by which other tables' bounds hold for it too
 */
public record JoinStep(
    int table,
    From from,
    boolean optional,
    Filter own,
    @Nullable Equality link,
    Filter pairing,
    Filter afterwards,
    List<Integer> columns,
    List<Equality> twins) {
  /**
   * None unless equalities lead from one table to all others. The items are all but the conditions.
   */
  static List<JoinStep> of(Outline outline, List<Item> items) {
    List<Item> open = new ArrayList<>(outline.conditions());
    open.removeIf(condition -> isOwn(outline, condition));
    List<Item> shared = new ArrayList<>(open);
    outline.tables().stream()
        .filter(Outline.Table::optional)
        .forEach(table -> shared.addAll(table.on()));
    if (shared.stream().anyMatch(condition -> condition.exact() == null)) {
      return List.of();
    }
    List<Integer> columns =
        Selection.columnsOf(Stream.concat(items.stream(), shared.stream()).toList());

    List<JoinStep> steps = new ArrayList<>();
    Set<Integer> placed = new HashSet<>();
    for (int table = start(outline); table >= 0; table = next(outline, placed)) {
      Equality link = link(outline, table, placed);
      placed.add(table);
      List<Item> ready =
          open.stream().filter(condition -> placed.containsAll(tablesOf(condition))).toList();
      open.removeAll(ready);
      steps.add(step(outline, table, link, ready, columns));
    }
    return steps.size() == outline.tables().size() ? List.copyOf(steps) : List.of();
  }

  private static JoinStep step(
      Outline outline,
      int position,
      @Nullable Equality link,
      List<Item> ready,
      List<Integer> columns) {
    Outline.Table table = outline.tables().get(position);
    Map<Boolean, List<Item>> byOwn =
        conditionsOf(outline, position).stream()
            .collect(
                Collectors.partitioningBy(
                    condition -> tablesOf(condition).equals(Set.of(position))));
    return new JoinStep(
        position,
        From.of(table.relation()),
        table.optional(),
        new Filter(Objects.requireNonNull(byOwn.get(true)), position),
        link,
        new Filter(table.optional() ? Objects.requireNonNull(byOwn.get(false)) : List.of(), 0),
        new Filter(ready, 0),
        columns.stream()
            .filter(column -> Row.tableOf(column) == position)
            .map(Row::numberOf)
            .toList(),
        link != null
            ? List.of()
            : Equality.among(outline.conditions()).stream()
                .filter(
                    twin ->
                        twin.own().source() == position
                            && !outline.tables().get(twin.other().source()).optional())
                .toList());
  }

  /** The first table that has a condition of its own. */
  private static int start(Outline outline) {
    return outline.conditions().stream()
        .filter(condition -> isOwn(outline, condition))
        .mapToInt(condition -> tablesOf(condition).iterator().next())
        .min()
        .orElse(0);
  }

  private static int next(Outline outline, Set<Integer> placed) {
    return IntStream.range(0, outline.tables().size())
        .filter(table -> !placed.contains(table) && link(outline, table, placed) != null)
        .filter(
            table ->
                !outline.tables().get(table).optional()
                    || conditionsOf(outline, table).stream()
                        .flatMap(on -> tablesOf(on).stream())
                        .allMatch(other -> other == table || placed.contains(other)))
        .findFirst()
        .orElse(-1);
  }

  private static @Nullable Equality link(Outline outline, int table, Set<Integer> placed) {
    return Equality.among(conditionsOf(outline, table)).stream()
        .filter(link -> link.own().source() == table && placed.contains(link.other().source()))
        .findFirst()
        .orElse(null);
  }

  /** Those that choose the table's rows. For a left-joined one, WHERE only judges the outcome. */
  private static List<Item> conditionsOf(Outline outline, int table) {
    return outline.tables().get(table).optional()
        ? outline.tables().get(table).on()
        : outline.conditions();
  }

  private static boolean isOwn(Outline outline, Item condition) {
    Set<Integer> tables = tablesOf(condition);
    return tables.size() == 1 && !outline.tables().get(tables.iterator().next()).optional();
  }

  private static Set<Integer> tablesOf(Item condition) {
    return condition.fields().stream().map(Field::source).collect(Collectors.toSet());
  }
}
