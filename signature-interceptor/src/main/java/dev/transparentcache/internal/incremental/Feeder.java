package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.signature.Field;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table whose changed rows can be added to tallies and taken from them.
 *
 * <p>In a join, a row's values for the grain must settle which rows it is joined to, one of each
 * table, and whether they pass. A bucket with those values is then proof of its partners, for as
 * long as no other table changes.
 *
 * @param conditions those that read this table alone
 * @param grain by its place in the grain, each column for which this table's row has the value
 */
public record Feeder(int table, List<Item> conditions, SortedMap<Integer, Item> grain) {
  static @Nullable Feeder find(Outline outline, TallyLayout layout) {
    return outline.tables().stream().anyMatch(Outline.Table::optional)
        ? null
        : IntStream.range(0, outline.tables().size())
            .mapToObj(table -> of(outline, layout, table))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
  }

  private static @Nullable Feeder of(Outline outline, TallyLayout layout, int table) {
    Routes routes = new Routes(outline);
    SortedMap<Integer, Item> grain = new TreeMap<>();
    Set<Field> settled = new HashSet<>();
    for (Field column : layout.grain()) {
      Stream.concat(Stream.of(column), routes.equalTo(column).stream())
          .filter(field -> field.source() == table)
          .findFirst()
          .ifPresent(
              own -> {
                grain.put(layout.grain().indexOf(column), Item.of(own));
                settled.add(own);
              });
    }
    if (outline.tables().size() == 1) {
      return outline.isOneTableExactly() ? new Feeder(table, outline.filters(), grain) : null;
    }
    Map<Boolean, List<Item>> byOwn =
        outline.conditions().stream()
            .collect(
                Collectors.partitioningBy(
                    condition -> condition.isExactOn(table) && !condition.fields().isEmpty()));
    boolean fits =
        layout.measures().stream().allMatch(measure -> measure.argument().isExactOn(table))
            && Objects.requireNonNull(byOwn.get(false)).stream()
                .flatMap(condition -> condition.fields().stream())
                .allMatch(field -> field.source() != table || settled.contains(field))
            && routes.settlePartners(table, settled::contains);
    return fits ? new Feeder(table, Objects.requireNonNull(byOwn.get(true)), grain) : null;
  }
}
