package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * The names under which an insert changes just the rows that it lists, in whatever schema the name
 * is found.
 *
 * @param spreadingColumns for each name, the columns whose update may concern other tables, or
 *     columns that it does not set
 * @param writers as of the same check of the catalog
 */
public record PlainTables(Map<String, Set<String>> spreadingColumns, HiddenWriters writers) {
  public static final PlainTables NONE = new PlainTables(Map.of(), HiddenWriters.NONE);

  private static final String SQL =
      "select pg_catalog.set_config('jit', 'off', true), pg_catalog.set_config('plan_cache_mode',"
          + " 'force_generic_plan', true), pg_catalog.set_config('search_path', 'pg_catalog,"
          + " pg_temp', true);"
          + Scripts.statement("catalog/list_plain_tables");

  /**
   * None is plain if a write to any might hide an entity.
   *
   * @param loaded the names from which entities are loaded
   */
  public static PlainTables among(
      Collection<String> names, Collection<String> loaded, HiddenWriters writers, Link link)
      throws SQLException {
    return names.isEmpty()
        ? NONE
        : link.query(
            SQL,
            rows -> {
              Map<String, Set<String>> found = new HashMap<>();
              while (rows.next()) {
                found.put(rows.getString(1), Set.copyOf(Link.strings(rows, 2)));
              }
              return new PlainTables(found, writers);
            },
            names.toArray(String[]::new),
            loaded.toArray(String[]::new));
  }
}
