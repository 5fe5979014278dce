package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Follows a select's equalities from each of its tables to an {@link Anchor}. */
final class Routes {
  /** A hop without an index reads its whole table. */
  private static final int UNINDEXED_COST = 100;

  private final Outline outline;

  /**
   * In a result row that a row of the key's table is part of or displaces, the fields equal the
   * key.
   */
  private final Map<Field, Set<Field>> equalTo = new LinkedHashMap<>();

  private record Way(Field at, Anchor.Route route, int cost) {}

  Routes(Outline outline) {
    this.outline = outline;
    outline.conditions().forEach(condition -> addEquality(condition, -1));
    for (int i = 0; i < outline.tables().size(); i++) {
      for (Item on :
          outline.tables().get(i).optional() ? outline.tables().get(i).on() : List.<Item>of()) {
        addEquality(on, i);
      }
    }
  }

  /** Empty unless every table has a route to each of the fields. */
  List<Anchor> anchors(List<Field> fields) {
    List<Anchor> anchors = new ArrayList<>();
    for (Field field : fields) {
      List<Anchor.Route> routes =
          IntStream.range(0, outline.tables().size())
              .mapToObj(table -> route(table, field))
              .flatMap(Optional::stream)
              .toList();
      if (routes.size() < outline.tables().size()
          || !Tables.isKey(field.column())
          || outline.tables().get(field.source()).optional()) {
        return List.of();
      }
      anchors.add(new Anchor(field, routes));
    }
    return anchors;
  }

  Set<Field> equalTo(Field field) {
    return equalTo.getOrDefault(field, Set.of());
  }

  /** Whether the table's fields that pass the test lead to the primary key of every other table. */
  boolean settlePartners(int table, java.util.function.Predicate<Field> known) {
    Set<Integer> settled = new HashSet<>();
    for (int round = 1; round < outline.tables().size(); round++) {
      for (int other = 0; other < outline.tables().size(); other++) {
        List<Field> key = outline.primaryKey(other);
        if (other != table
            && !key.isEmpty()
            && key.stream()
                .allMatch(
                    part ->
                        equalTo(part).stream()
                            .anyMatch(
                                field ->
                                    field.source() == table
                                        ? known.test(field)
                                        : settled.contains(field.source())))) {
          settled.add(other);
        }
      }
    }
    return settled.size() == outline.tables().size() - 1;
  }

  /**
   * A left join's ON leads only away from its own table, since the other side's rows need no
   * partner.
   */
  private void addEquality(Item condition, int onlyFrom) {
    Equality.among(List.of(condition)).stream()
        .filter(way -> onlyFrom < 0 || way.own().source() == onlyFrom)
        .sorted(Comparator.comparingInt(way -> way.own().source()))
        .forEach(
            way ->
                equalTo.computeIfAbsent(way.own(), from -> new LinkedHashSet<>()).add(way.other()));
  }

  private Optional<Anchor.Route> route(int table, Field anchor) {
    if (anchor.source() == table) {
      return Optional.of(new Anchor.Route(anchor, List.of()));
    }
    Queue<Way> open = new PriorityQueue<>(Comparator.comparingInt(Way::cost));
    equalTo.keySet().stream()
        .filter(start -> start.source() == table)
        .forEach(start -> open.add(new Way(start, new Anchor.Route(start, List.of()), 0)));
    Set<Field> reached = new HashSet<>();
    for (Way way = open.poll(); way != null; way = open.poll()) {
      if (way.at().equals(anchor)) {
        return Optional.of(way.route());
      } else if (reached.add(way.at())) {
        for (Field equal : equalTo(way.at())) {
          open.add(new Way(equal, way.route(), way.cost()));
        }
        if (way.at().source() != table) {
          open.addAll(hops(way, anchor));
        }
      }
    }
    return Optional.empty();
  }

  private List<Way> hops(Way way, Field anchor) {
    Field in = way.at();
    boolean indexed = outline.tables().get(in.source()).relation().hasIndexOn(List.of(in.column()));
    return Stream.concat(equalTo.keySet().stream(), Stream.of(anchor))
        .filter(out -> out.source() == in.source())
        .map(
            out ->
                new Way(
                    out,
                    new Anchor.Route(
                        way.route().start(),
                        Stream.concat(
                                way.route().hops().stream(), Stream.of(new Anchor.Hop(in, out)))
                            .toList()),
                    way.cost() + (indexed ? 1 : UNINDEXED_COST)))
        .toList();
  }
}
