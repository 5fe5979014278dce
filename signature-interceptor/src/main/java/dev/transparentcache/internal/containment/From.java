package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.incremental.Equality;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.Tables;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tables of a select, with their joins. Selects with equal ones choose from the same rows.
 *
 * @param core how many tables are left without the last ones that change no row: those that are
 *     left-joined by their keys
 * @param isKeyed every join finds at most one row, so the first table's key tells the rows apart
 */
public record From(List<Table> tables, int core, boolean isKeyed) {
  public record Table(Relation relation, boolean optional, List<Clause> on) {}

  static From of(Relation table) {
    return new From(List.of(new Table(table, false, List.of())), 1, true);
  }

  static From of(Outline outline) {
    int core = 1;
    boolean keyed = true;
    List<Table> tables = new ArrayList<>();
    for (Outline.Table table : outline.tables()) {
      int position = tables.size();
      boolean byKey = position == 0 || isJoinedByKey(outline, position);
      keyed &= byKey;
      core = byKey && table.optional() ? core : position + 1;
      tables.add(
          new Table(
              table.relation(), table.optional(), table.on().stream().map(Item::clause).toList()));
    }
    return new From(List.copyOf(tables), core, keyed);
  }

  public List<Table> coreTables() {
    return tables.subList(0, core);
  }

  /** Whether this has the other's rows, perhaps with more columns. Both have the same core. */
  public boolean extend(From other) {
    return tables.size() >= other.tables.size()
        && tables
            .subList(core, other.tables.size())
            .equals(other.tables.subList(core, other.tables.size()));
  }

  /** The one column that tells its rows apart, or null. */
  public @Nullable Field key() {
    List<Attribute> key = tables.get(0).relation().primaryKey();
    return isKeyed && key.size() == 1 && Tables.isKey(key.get(0)) ? new Field(0, key.get(0)) : null;
  }

  /** With a parameter in a join, equal text does not mean equal rows. */
  public boolean hasParameters() {
    return tables.stream()
        .flatMap(table -> table.on().stream())
        .flatMap(on -> on.parts().stream())
        .anyMatch(Clause.Parameter.class::isInstance);
  }

  private static boolean isJoinedByKey(Outline outline, int table) {
    List<Field> key = outline.primaryKey(table);
    return !key.isEmpty()
        && Equality.among(outline.tables().get(table).on()).stream()
            .filter(equality -> equality.other().source() < table)
            .map(Equality::own)
            .toList()
            .containsAll(key);
  }
}
