package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.ColumnOrigin;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Source;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The table occurrences of one statement and the views under it. */
final class Sources {
  private static final int MAX_SOURCES = 100;

  private final Map<Integer, Source> tables = new TreeMap<>();
  private final BitSet nullable = new BitSet();
  private int count;
  private boolean onlyComparisons = true;

  int next() {
    if (count == MAX_SOURCES) {
      throw new Uncacheable("it uses more than " + MAX_SOURCES + " tables, views and subqueries");
    }
    return count++;
  }

  /** The number that the next source will get. */
  int count() {
    return count;
  }

  int add(Relation table) {
    int number = next();
    tables.put(number, new Source(table));
    return number;
  }

  Map<Integer, Source> tables() {
    return tables;
  }

  void read(Columns.Output output) {
    Field field = output.field();
    Source source = field == null ? null : tables.get(field.source());
    if (field != null && source != null) {
      read(source, field.column());
    }
  }

  Optional<ColumnOrigin> originOf(Columns.Output output) {
    Field field = output.field();
    Source source = field == null ? null : tables.get(field.source());
    return field == null || source == null
        ? Optional.empty()
        : Optional.of(new ColumnOrigin(source.table(), field));
  }

  /** For names that the analysis met but did not place. */
  void readEverywhere(Set<String> names) {
    tables
        .values()
        .forEach(
            source ->
                source.table().columns().stream()
                    .filter(column -> names.contains(column.name()))
                    .forEach(column -> read(source, column)));
  }

  void widen(Field field, String reason) {
    Source source = tables.get(field.source());
    if (source != null) {
      source.widenings().add(reason);
    }
  }

  /** Applies to this source and all after it. */
  void widenFrom(int first, String reason) {
    tables.forEach(
        (number, source) -> {
          if (number >= first) {
            source.widenings().add(reason);
          }
        });
  }

  void noteOtherFilter() {
    onlyComparisons = false;
  }

  /**
   * Whether there is one table, filtered by nothing but comparisons of its columns with constants.
   */
  boolean isOneTableExactly() {
    return onlyComparisons && count == 1 && tables.size() == 1;
  }

  /** These sources are on the optional side of an outer join. */
  void markNullable(int from, int to) {
    nullable.set(from, to);
  }

  boolean isNeverNull(Field field) {
    return field.column().notNull()
        && !nullable.get(field.source())
        && tables.containsKey(field.source());
  }

  private static void read(Source source, Attribute column) {
    if (!column.selfContained()) {
      throw new Uncacheable(
          "it reads "
              + column.name()
              + " of type "
              + column.typeName()
              + ", whose content can change while the row does not");
    }
    source.reads().set(column.number());
    if (column.virtual()) {
      source.table().columns().forEach(any -> source.reads().set(any.number()));
    }
  }
}
