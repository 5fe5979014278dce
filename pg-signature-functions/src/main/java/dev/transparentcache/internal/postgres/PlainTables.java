package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/**
 * The names under which an insert changes just the rows that it lists, in whatever schema the name
 * is found.
 *
 * @param spreadingDeletes those of them where a delete may change other tables
 * @param spreadingUpdates those where an update may change other tables, or columns that it does
 *     not set
 * @param writers as of the same check of the catalog
 */
public record PlainTables(
    Set<String> names,
    Set<String> spreadingDeletes,
    Set<String> spreadingUpdates,
    HiddenWriters writers) {
  public static final PlainTables NONE =
      new PlainTables(Set.of(), Set.of(), Set.of(), HiddenWriters.NONE);

  private static final String SQL =
      "select pg_catalog.set_config('jit', 'off', true), pg_catalog.set_config('plan_cache_mode',"
          + " 'force_generic_plan', true), pg_catalog.set_config('search_path', 'pg_catalog,"
          + " pg_temp', true);"
          + Scripts.statement("catalog/list_plain_tables");

  public static PlainTables among(Collection<String> names, HiddenWriters writers, Link link)
      throws SQLException {
    return names.isEmpty()
        ? NONE
        : link.query(
            SQL,
            rows -> {
              PlainTables found =
                  new PlainTables(new HashSet<>(), new HashSet<>(), new HashSet<>(), writers);
              while (rows.next()) {
                String name = rows.getString(1);
                found.names.add(name);
                if (rows.getBoolean(2)) {
                  found.spreadingDeletes.add(name);
                }
                if (rows.getBoolean(3)) {
                  found.spreadingUpdates.add(name);
                }
              }
              return found;
            },
            (Object) names.toArray(String[]::new));
  }
}
