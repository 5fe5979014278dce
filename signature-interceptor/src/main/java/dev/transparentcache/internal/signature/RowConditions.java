package dev.transparentcache.internal.signature;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What is true of every combination of rows that can affect a result.
 *
 * @param present the sources that are real rows, not an outer join's NULLs
 * @param pending what holds in addition once any of some sources is known to be present
 */
record RowConditions(Predicate predicate, BitSet present, List<Pending> pending) {
  record Pending(BitSet sources, RowConditions conditions) {}

  static RowConditions of(Predicate predicate) {
    return new RowConditions(predicate, new BitSet(), List.of());
  }

  /** What holds for each row that these rows yield. */
  static RowConditions of(Rows rows) {
    if (rows instanceof Rows.Scan) {
      return new RowConditions(Predicates.TRUE, sources(rows), List.of());
    } else if (rows instanceof Rows.Block block && !block.aggregate()) {
      return inside(block);
    } else if (rows instanceof Rows.Join join) {
      return switch (join.kind()) {
        case INNER -> of(join.left()).and(of(join.right())).and(of(join.on()));
        case LEFT -> of(join.left()).and(ifPresent(join.right(), of(join.on())));
        case FULL ->
            ifPresent(join.left(), of(Predicates.TRUE))
                .and(ifPresent(join.right(), of(Predicates.TRUE)));
      };
    }
    return of(Predicates.TRUE);
  }

  static RowConditions of(Rows.Filter filter) {
    RowConditions conditions = of(filter.predicate());
    for (Rows.Subquery subquery : filter.subqueries()) {
      if (subquery.required()) {
        conditions = conditions.and(of(subquery.rows())).and(of(subquery.link()));
      }
    }
    return conditions;
  }

  /** What holds for each row that passes a block's WHERE. */
  static RowConditions inside(Rows.Block block) {
    return of(block.from()).and(of(block.where()));
  }

  private static RowConditions ifPresent(Rows side, RowConditions more) {
    return new RowConditions(
        Predicates.TRUE, new BitSet(), List.of(new Pending(sources(side), of(side).and(more))));
  }

  /**
   * The sources that conditions about these rows can name, apart from those of queries around them.
   */
  static BitSet sources(Rows rows) {
    BitSet sources = new BitSet();
    if (rows instanceof Rows.Scan scan) {
      sources.set(scan.source());
    } else if (rows instanceof Rows.SetOperation operation) {
      sources.set(operation.source());
    } else if (rows instanceof Rows.Join join) {
      sources.or(sources(join.left()));
      sources.or(sources(join.right()));
      join.on().subqueries().forEach(subquery -> sources.or(sources(subquery.rows())));
    } else if (rows instanceof Rows.Block block) {
      sources.or(sources(block.from()));
      block.where().subqueries().forEach(subquery -> sources.or(sources(subquery.rows())));
    }
    return sources;
  }

  /** Both, and all that follows: a filter that rejects NULLs makes an outer join an inner one. */
  RowConditions and(RowConditions other) {
    Predicate both = Predicates.and(predicate, other.predicate);
    BitSet known = Predicates.strictSources(both);
    known.or(present);
    known.or(other.present);
    Map<Boolean, List<Pending>> byFulfilment =
        Stream.concat(pending.stream(), other.pending.stream())
            .distinct()
            .collect(Collectors.partitioningBy(waiting -> waiting.sources().intersects(known)));
    RowConditions all =
        new RowConditions(both, known, Objects.requireNonNull(byFulfilment.get(false)));
    for (Pending fulfilled : Objects.requireNonNull(byFulfilment.get(true))) {
      all = all.and(fulfilled.conditions());
    }
    return all;
  }

  /** Forgets everything about these sources. */
  RowConditions without(BitSet sources) {
    BitSet remaining = (BitSet) present.clone();
    remaining.andNot(sources);
    return new RowConditions(
        Predicates.mapFields(predicate, field -> sources.get(field.source()) ? null : field),
        remaining,
        pending.stream()
            .filter(waiting -> !waiting.sources().intersects(sources))
            .map(waiting -> new Pending(waiting.sources(), waiting.conditions().without(sources)))
            .toList());
  }

  /** The same conditions about one branch of a set operation. */
  RowConditions about(Rows.SetOperation operation, Rows.Branch branch) {
    return new RowConditions(
        Predicates.mapFields(
            predicate,
            field -> field.source() == operation.source() ? branch.fields().get(field) : field),
        present,
        pending.stream()
            .map(
                waiting ->
                    new Pending(
                        waiting.sources(), waiting.conditions().without(sources(operation))))
            .toList());
  }
}
