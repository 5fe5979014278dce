package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses the index range, if any, whose keys make a source's bloom signature. */
final class IndexRanges {
  private IndexRanges() {}

  static Optional<IndexRange> choose(
      Relation table, int source, Predicate predicate, SignatureMode mode, @Nullable Page page) {
    if (mode == SignatureMode.PREDICATE || table.primaryKey().isEmpty()) {
      return Optional.empty();
    }
    List<Predicate> conjuncts = Predicates.conjuncts(predicate);
    return table.indexes().stream()
        .map(index -> confine(index, source, conjuncts, page))
        .filter(
            range ->
                !range.filters().isEmpty()
                    && (mode == SignatureMode.BLOOM || beatsPredicate(range, conjuncts)))
        .max(
            Comparator.comparingInt(
                range ->
                    range.filters().stream()
                        .mapToInt(
                            filters -> filters.stream().anyMatch(IndexRanges::isEquality) ? 2 : 1)
                        .sum()));
  }

  private static IndexRange confine(
      Relation.Index index, int source, List<Predicate> conjuncts, @Nullable Page page) {
    List<List<Predicate>> filters = new ArrayList<>();
    for (Attribute column : index.columns()) {
      Term term = Term.of(new Field(source, column));
      Optional<Predicate> equality =
          conjuncts.stream()
              .filter(conjunct -> isEquality(conjunct) && terms(conjunct).allMatch(term::equals))
              .findFirst();
      if (equality.isPresent()) {
        filters.add(List.of(equality.get()));
        continue;
      }
      List<Predicate> bounds =
          Stream.of(Operator.GT, Operator.LT)
              .flatMap(
                  side ->
                      conjuncts.stream()
                          .filter(
                              conjunct ->
                                  conjunct instanceof Predicate.Compare compare
                                      && compare.term().equals(term)
                                      && compare.operator().strict() == side)
                          .limit(1))
              .toList();
      // The index alone decides which rows are on the page only if nothing else filters them.
      boolean paged =
          page != null
              && page.complete()
              && page.keys().get(0).field().equals(term.field())
              && (column.notNull() || !bounds.isEmpty())
              && filters.stream().allMatch(prefix -> prefix.get(0) instanceof Predicate.Compare)
              && conjuncts.stream()
                      .filter(conjunct -> !(conjunct instanceof Predicate.WithinPage))
                      .count()
                  == filters.size() + bounds.size();
      if (paged || !bounds.isEmpty()) {
        filters.add(bounds);
      }
      return new IndexRange(index, filters, paged ? page : null);
    }
    return new IndexRange(index, filters, null);
  }

  /** True if the range uses what Java cannot compare, and gives up no selective equality for it. */
  private static boolean beatsPredicate(IndexRange range, List<Predicate> conjuncts) {
    List<Predicate> used = range.filters().stream().flatMap(List::stream).toList();
    boolean gains =
        used.stream().flatMap(Predicates::atoms).anyMatch(atom -> !Predicates.isEvaluable(atom))
            || (range.page() != null && range.page().orderedKeys().isEmpty());
    return gains
        && conjuncts.stream()
            .noneMatch(
                conjunct ->
                    !used.contains(conjunct)
                        && isEquality(conjunct)
                        && Predicates.atoms(conjunct).allMatch(Predicates::isEvaluable)
                        && terms(conjunct)
                            .noneMatch(term -> term.type().kind() == ColumnType.Kind.BOOLEAN));
  }

  private static boolean isEquality(Predicate conjunct) {
    List<Predicate> choices = Predicates.disjuncts(conjunct);
    return !choices.isEmpty()
        && choices.stream()
            .allMatch(
                choice ->
                    (choice instanceof Predicate.Compare compare
                            && compare.operator() == Operator.EQ)
                        || (choice instanceof Predicate.CompareArray array
                            && array.operator() == Operator.EQ
                            && !array.all()));
  }

  private static Stream<Term> terms(Predicate equality) {
    return Predicates.disjuncts(equality).stream()
        .map(
            choice ->
                choice instanceof Predicate.Compare compare
                    ? compare.term()
                    : ((Predicate.CompareArray) choice).term());
  }
}
