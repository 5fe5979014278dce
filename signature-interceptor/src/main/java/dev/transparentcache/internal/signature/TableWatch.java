package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How one occurrence of a table in a query is watched.
 *
 * @param predicate over the template's joint tuples, with only what Java can evaluate
 * @param range if not null, a bloom signature is tried first
 * @param widenings where precision was lost, in plain words
 */
public record TableWatch(
    Template template, Predicate predicate, @Nullable IndexRange range, List<String> widenings) {

  /** Watches the same columns, in every row. */
  public TableWatch forAnyRow() {
    return new TableWatch(
        new Template(template.table(), template.reads(), List.of()),
        Predicates.TRUE,
        null,
        widenings);
  }

  /** Also takes changes to these columns. */
  public TableWatch alsoReading(BitSet columns) {
    BitSet reads = (BitSet) template.reads().clone();
    reads.or(columns);
    return new TableWatch(
        new Template(template.table(), reads, template.steps()), predicate, range, widenings);
  }

  /** Judges a row by its own columns alone. */
  public TableWatch withoutJoins() {
    return new TableWatch(
        new Template(template.table(), template.reads(), List.of()),
        Predicates.mapFields(predicate, field -> field.source() == 0 ? field : null),
        range,
        widenings);
  }

  /** Adds the columns whose values the triggers must log for this watch. */
  void addWatchedColumns(Map<Relation, Set<String>> watched) {
    Set<String> own = watched.computeIfAbsent(template.table(), table -> new TreeSet<>());
    BiConsumer<Relation, Attribute> add =
        (table, column) ->
            watched.computeIfAbsent(table, absent -> new TreeSet<>()).add(column.name());
    Stream.concat(
            Predicates.fields(predicate),
            template.steps().stream().flatMap(step -> step.from().stream()))
        .forEach(field -> add.accept(template.tableAt(field.source()), field.column()));
    template
        .steps()
        .forEach(step -> step.keyColumns().forEach(column -> add.accept(step.table(), column)));
    if (range != null) {
      Stream.concat(range.columns().stream(), template.table().primaryKey().stream())
          .forEach(column -> own.add(column.name()));
    }
  }
}
