package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operand;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An {@code ExactQuery} over plain tables, with its names resolved.
 *
 * @param aggregated it has groups or an aggregate
 * @param limit null if its text has none
 */
public record Outline(
    boolean distinct,
    boolean aggregated,
    List<Item> outputs,
    List<Table> tables,
    List<Item> filters,
    List<Item> groups,
    List<Item> having,
    List<Sort> order,
    @Nullable Operand limit,
    @Nullable Operand offset) {

  /**
   * With {@code optional}, it is left-joined. The name is quoted, and qualified as it was written.
   */
  public record Table(Relation relation, String name, boolean optional, List<Item> on) {}

  public record Sort(Item key, boolean descending, boolean nullsFirst) {}

  /** What every row of the result passes: WHERE, and the ON of each inner join. */
  public List<Item> conditions() {
    return Stream.concat(
            tables.stream()
                .filter(table -> !table.optional())
                .flatMap(table -> table.on().stream()),
            filters.stream())
        .toList();
  }

  /** Whether Java can tell from one row alone if it counts. */
  public boolean isOneTableExactly() {
    return tables.size() == 1 && filters.stream().allMatch(filter -> filter.exact() != null);
  }

  /**
   * Whether a row of the table is part of at most one row of the join, and alone gives that its
   * place.
   */
  public boolean isSortedByRowsOf(int table) {
    return !tables.get(table).optional()
        && order.stream().allMatch(sort -> sort.key().isExactOn(table))
        && new Routes(this).settlePartners(table, field -> true);
  }

  public Stream<Item> items() {
    return Stream.of(
            outputs.stream(),
            tables.stream().flatMap(table -> table.on().stream()),
            filters.stream(),
            groups.stream(),
            having.stream(),
            order.stream().map(Sort::key))
        .flatMap(items -> items);
  }

  /** Empty if the table has none that Java can compare, and that tells all logged rows apart. */
  public List<Field> primaryKey(int table) {
    Relation relation = tables.get(table).relation();
    List<Attribute> key = relation.primaryKey();
    return !relation.defersItsKey() && key.stream().allMatch(Tables::isSpeltByItsValue)
        ? key.stream().map(column -> new Field(table, column)).toList()
        : List.of();
  }
}
