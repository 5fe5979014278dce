package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.exact.ExactQuery;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Capture;
import dev.transparentcache.internal.postgres.Relation;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How to watch one statement, for any bound values, and what it says exactly.
 *
 * @param origins one for each column of the result, or none if their number is unknown
 * @param exact null if the statement has no such form
 */
public record Plan(
    List<TableWatch> watches,
    @Nullable Page page,
    ValueRules rules,
    List<Optional<ColumnOrigin>> origins,
    @Nullable ExactQuery exact) {

  public static Plan of(Query query, SignatureMode mode) {
    if (mode == SignatureMode.TABLE) {
      return new Plan(
          query.sources().values().stream()
              .map(Source::table)
              .distinct()
              .map(Plan::wholeTable)
              .toList(),
          null,
          query.rules(),
          query.origins(),
          query.exact());
    }
    Page page = query.page();
    Predicate withinPage =
        page == null || page.orderedKeys().isEmpty()
            ? Predicates.TRUE
            : new Predicate.WithinPage(page.orderedKeys());
    Map<Integer, RowConditions> relevant = RelevantRows.of(query, withinPage);
    if (!relevant.keySet().equals(query.sources().keySet())) {
      throw new Uncacheable("it uses a table in a place that the analysis does not follow");
    }
    List<TableWatch> watches =
        relevant.entrySet().stream()
            .map(
                source ->
                    new TableWatchBuilder(query.sources(), source.getKey(), source.getValue())
                        .build(mode, page))
            .distinct()
            .toList();
    return new Plan(watches, page, query.rules(), query.origins(), query.exact());
  }

  private static TableWatch wholeTable(Relation table) {
    BitSet all = new BitSet();
    table.columns().forEach(column -> all.set(column.number()));
    return new TableWatch(
        new Template(table, all, List.of()),
        Predicates.TRUE,
        null,
        List.of("signatures=table watches whole tables"));
  }

  /** Every table that needs a trigger, with what that must record. */
  public Map<Relation, Capture> captures() {
    Map<Relation, Set<String>> logged = new LinkedHashMap<>();
    watches.forEach(watch -> watch.addWatchedColumns(logged));
    Map<Relation, Capture> captures = new LinkedHashMap<>();
    logged.forEach(
        (table, columns) ->
            captures.put(table, new Capture(columns, columnsRead(table), Set.of())));
    return captures;
  }

  private Set<String> columnsRead(Relation table) {
    BitSet reads = new BitSet();
    watches.stream()
        .map(TableWatch::template)
        .filter(template -> template.table().equals(table))
        .forEach(template -> reads.or(template.reads()));
    return table.columns().stream()
        .filter(column -> reads.get(column.number()) && !column.virtual())
        .map(Attribute::name)
        .collect(Collectors.toSet());
  }
}
