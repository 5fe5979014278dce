package dev.transparentcache.internal.exact;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Relation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A select of one row by its primary key, which joins only along primary keys. It yields one row or
 * none, and other results may hold that row.
 *
 * @param key the columns of the first table's primary key, each with the parameter that it equals
 * @param filters the other conjuncts of WHERE
 */
public record KeyLookup(
    ExactQuery query, List<Relation> tables, List<KeyPart> key, List<Clause> filters) {

  public record KeyPart(Attribute column, int parameter) {}

  /**
   * Null if the query is no such select.
   *
   * @param relations all that its names resolve to
   */
  public static @Nullable KeyLookup of(ExactQuery query, Collection<Relation> relations) {
    if (query.tables().isEmpty()
        || !query.groups().isEmpty()
        || !query.having().isEmpty()
        || !query.rowLimit().parts().isEmpty()
        || query.outputs().stream().anyMatch(KeyLookup::hasWindow)) {
      return null;
    }
    List<Relation> tables = new ArrayList<>();
    for (ExactQuery.Table table : query.tables()) {
      Relation relation = table.resolve(relations);
      if (relation == null
          || relation.primaryKey().isEmpty()
          || (!tables.isEmpty() && !joinsOnKey(table, tables.size(), relation))) {
        return null;
      }
      tables.add(relation);
    }
    List<Clause> filters = new ArrayList<>(query.filters());
    List<KeyPart> key = new ArrayList<>();
    for (Attribute column : tables.get(0).primaryKey()) {
      for (Clause filter : query.filters()) {
        if (filter.equalTo(new Clause.Column(0, column.name())) instanceof Clause.Parameter value) {
          key.add(new KeyPart(column, value.index()));
          filters.remove(filter);
          break;
        }
      }
    }
    key.sort(Comparator.comparingInt(KeyPart::parameter));
    return key.size() == tables.get(0).primaryKey().size()
        ? new KeyLookup(query, List.copyOf(tables), List.copyOf(key), List.copyOf(filters))
        : null;
  }

  /** Whether values that are equal in SQL are the same value. Not so 1.0 and 1.00, or citext. */
  boolean equalsMeansSame(Clause.Column column) {
    return tables.get(column.table()).columns().stream()
        .filter(attribute -> attribute.name().equals(column.name()))
        .map(attribute -> attribute.type().kind())
        .anyMatch(kind -> kind == ColumnType.Kind.INTEGER || kind == ColumnType.Kind.UUID);
  }

  /** Its value depends on the other rows of the result. */
  private static boolean hasWindow(Clause output) {
    return output.parts().stream()
        .anyMatch(
            part -> part instanceof Clause.Text text && text.spelling().equalsIgnoreCase("over"));
  }

  private static boolean joinsOnKey(ExactQuery.Table table, int position, Relation relation) {
    return relation.primaryKey().stream()
        .map(column -> new Clause.Column(position, column.name()))
        .allMatch(
            column ->
                table.on().stream()
                    .anyMatch(
                        on ->
                            on.equalTo(column) instanceof Clause.Column other
                                && other.table() < position));
  }
}
