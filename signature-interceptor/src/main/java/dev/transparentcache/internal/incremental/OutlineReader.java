package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.exact.ExactQuery;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Resolves an {@link ExactQuery} to an {@link Outline}, or throws {@link Uncacheable} with the
 * reason.
 */
public final class OutlineReader {
  private static final int MAX_TABLES = 16;
  private static final Set<String> GROUPING_SETS =
      Set.of("rollup", "cube", "grouping", "distinct", "all");

  private final ExactQuery query;
  private final Tables tables;
  private final List<Item> outputs = new ArrayList<>();

  /** Null where PostgreSQL makes one up. */
  private final List<@Nullable String> outputNames = new ArrayList<>();

  private OutlineReader(ExactQuery query, Tables tables) {
    this.query = query;
    this.tables = tables;
  }

  /** The aggregates are the names of those that the statement calls. */
  public static Outline read(
      @Nullable ExactQuery query, Collection<Relation> relations, Set<String> aggregates) {
    if (query == null) {
      throw new Uncacheable(
          "it has a star, WITH, a set operation, DISTINCT ON, or a join other than inner and left"
              + " with ON");
    }
    List<Relation> resolved = new ArrayList<>();
    for (ExactQuery.Table table : query.tables()) {
      Relation relation = table.resolve(relations);
      if (relation == null) {
        throw new Uncacheable("it reads a view or a subquery");
      }
      resolved.add(relation);
    }
    if (resolved.isEmpty() || resolved.size() > MAX_TABLES) {
      throw new Uncacheable("it reads no table, or more than " + MAX_TABLES);
    }
    return new OutlineReader(query, new Tables(resolved)).outline(aggregates);
  }

  private Outline outline(Set<String> aggregates) {
    for (int i = 0; i < query.outputs().size(); i++) {
      addOutput(query.outputs().get(i), query.outputNames().get(i));
    }
    List<Outline.Table> from = new ArrayList<>();
    for (ExactQuery.Table table : query.tables()) {
      from.add(
          new Outline.Table(
              tables.relations().get(from.size()),
              table.name().stream().map(SqlText::quoted).collect(Collectors.joining(".")),
              table.optional(),
              items(table.on())));
    }
    List<Outline.Sort> order = query.order().stream().map(this::sort).toList();
    boolean aggregated =
        !query.groups().isEmpty()
            || !query.having().isEmpty()
            || Stream.concat(query.outputs().stream(), query.order().stream())
                .anyMatch(clause -> calls(clause, aggregates));
    RowLimit limit = RowLimit.read(query.rowLimit());
    return new Outline(
        query.distinct(),
        aggregated,
        List.copyOf(outputs),
        List.copyOf(from),
        items(query.filters()),
        query.groups().stream().map(this::group).toList(),
        items(query.having()),
        order,
        limit.count(),
        limit.offset());
  }

  /** A name without AS is taken for an alias only after a column or a call. */
  private void addOutput(Clause clause, String alias) {
    int last = clause.parts().size() - 1;
    String lastName = clause.nameAt(last);
    boolean bareAlias =
        alias.isEmpty()
            && lastName != null
            && !Set.of("isnull", "notnull").contains(lastName)
            && (last == 1
                ? tables.field(clause.parts().get(0)) != null
                : last > 1 && isCall(clause.slice(0, last)));
    Item output = item(bareAlias ? clause.slice(0, last) : clause);
    Field column = output.column();
    outputs.add(output);
    outputNames.add(
        bareAlias
            ? lastName
            : !alias.isEmpty() ? alias : column != null ? column.column().name() : null);
  }

  private Outline.Sort sort(Clause clause) {
    int end = clause.parts().size();
    boolean placesNulls = clause.has(end - 2, "nulls");
    boolean nullsFirst = clause.has(end - 1, "first");
    end -= placesNulls ? 2 : 0;
    boolean descending = clause.has(end - 1, "desc");
    end -= descending || clause.has(end - 1, "asc") ? 1 : 0;
    return new Outline.Sort(
        key(clause.slice(0, end), true), descending, placesNulls ? nullsFirst : descending);
  }

  private Item group(Clause clause) {
    if (clause.has(0, "(") || GROUPING_SETS.stream().anyMatch(word -> clause.has(0, word))) {
      Item bracketed = item(clause);
      if (bracketed.indexIn(outputs) < 0) {
        throw new Uncacheable("it has grouping sets");
      }
    }
    return key(clause, false);
  }

  /** A number means an output. A bare name means one first in ORDER BY, and last in GROUP BY. */
  private Item key(Clause bracketed, boolean prefersOutput) {
    Clause clause = bracketed;
    List<Clause.Part> inner =
        clause.parts().stream()
            .filter(
                part -> !part.equals(new Clause.Text("(")) && !part.equals(new Clause.Text(")")))
            .toList();
    if (inner.size() == 1 && clause.has(0, "(")) {
      clause = new Clause(inner);
    }
    if (clause.parts().size() != 1 || !(clause.parts().get(0) instanceof Clause.Text text)) {
      return item(clause);
    } else if (text.spelling().matches("\\d{1,4}")) {
      int position = Integer.parseInt(text.spelling());
      if (position >= 1 && position <= outputs.size()) {
        return outputs.get(position - 1);
      }
    }
    boolean isColumn = tables.field(text) != null;
    if (text.name() != null && (prefersOutput || !isColumn)) {
      Set<Item> named = new HashSet<>();
      for (int i = 0; i < outputs.size(); i++) {
        if (Objects.equals(text.name(), outputNames.get(i))) {
          named.add(outputs.get(i));
        } else if (outputNames.get(i) == null && mentions(outputs.get(i), text)) {
          throw unresolved();
        }
      }
      if (named.size() == 1) {
        return named.iterator().next();
      }
      isColumn &= named.isEmpty();
    }
    if (!isColumn) {
      throw unresolved();
    }
    return item(clause);
  }

  private List<Item> items(List<Clause> clauses) {
    return clauses.stream().map(this::item).toList();
  }

  private Item item(Clause clause) {
    for (int i = 0; i < clause.parts().size(); i++) {
      if (clause.has(i, "select") || clause.has(i, "values")) {
        throw new Uncacheable("it has a subquery");
      } else if (clause.has(i, "over")) {
        throw new Uncacheable("it has a window function");
      }
    }
    return ExpressionReader.read(clause, tables);
  }

  /** PostgreSQL names an output after a column, function or type in it. */
  private static boolean mentions(Item output, Clause.Text name) {
    return output.clause().parts().stream()
        .anyMatch(
            part ->
                Objects.equals(
                    name.name(),
                    part instanceof Clause.Column column
                        ? column.name()
                        : part instanceof Clause.Text text ? text.name() : null));
  }

  private static boolean isCall(Clause clause) {
    int depth = 0;
    int at = 1;
    do {
      depth += clause.has(at, "(") ? 1 : clause.has(at, ")") ? -1 : 0;
      at++;
    } while (depth > 0 && at < clause.parts().size());
    return clause.nameAt(0) != null
        && !clause.has(0, "not")
        && clause.has(1, "(")
        && at == clause.parts().size();
  }

  private static boolean calls(Clause clause, Set<String> aggregates) {
    return IntStream.range(0, clause.parts().size())
        .anyMatch(
            i -> {
              String name = clause.nameAt(i);
              return name != null
                  && clause.has(i + 1, "(")
                  && (aggregates.contains(name) || name.endsWith("agg"));
            });
  }

  private static Uncacheable unresolved() {
    return new Uncacheable(
        "it sorts or groups by a name that may mean several things; an alias would help");
  }
}
