package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.Relation;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How to watch one statement, for any bound values. */
public record Plan(List<Probe> probes, @Nullable Page page, ValueRules rules) {

  public static Plan of(Query query, SignatureMode mode) {
    if (mode == SignatureMode.TABLE) {
      return new Plan(
          query.sources().values().stream()
              .map(Source::table)
              .distinct()
              .map(Plan::wholeTable)
              .toList(),
          null,
          query.rules());
    }
    Page page = query.page();
    Predicate withinPage =
        page == null || page.orderedKeys().isEmpty()
            ? Predicates.TRUE
            : new Predicate.WithinPage(page.orderedKeys());
    Map<Integer, Facts> witnesses = Witnesses.of(query, withinPage);
    if (!witnesses.keySet().equals(query.sources().keySet())) {
      throw new Uncacheable("it uses a table in a place that the analysis does not follow");
    }
    List<Probe> probes =
        witnesses.entrySet().stream()
            .map(
                witness ->
                    new ProbeBuilder(query.sources(), witness.getKey(), witness.getValue())
                        .build(mode, page))
            .distinct()
            .toList();
    return new Plan(probes, page, query.rules());
  }

  private static Probe wholeTable(Relation table) {
    BitSet all = new BitSet();
    table.columns().forEach(column -> all.set(column.number()));
    return new Probe(
        new Template(table, all, List.of()),
        Predicates.TRUE,
        null,
        List.of("signatures=table watches whole tables"));
  }

  /** Every table that needs a trigger, with the columns whose values it must log. */
  public Map<Relation, Set<String>> watchedColumns() {
    Map<Relation, Set<String>> watched = new LinkedHashMap<>();
    probes.forEach(probe -> probe.addWatchedColumns(watched));
    return watched;
  }
}
