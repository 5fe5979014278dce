package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.HashSet;
import java.util.Set;

/**
 * The names through which a statement that seems only to read can run a function that may write.
 *
 * @param rowFunctions those of the functions that {@code row.name} calls
 */
public record HiddenWriters(
    Set<String> views, Set<String> operators, Set<String> functions, Set<String> rowFunctions) {
  public static final HiddenWriters NONE =
      new HiddenWriters(Set.of(), Set.of(), Set.of(), Set.of());

  static HiddenWriters read(Link link) throws SQLException {
    return link.query(
        Scripts.read("catalog/list_hidden_writers"),
        rows -> {
          HiddenWriters found =
              new HiddenWriters(new HashSet<>(), new HashSet<>(), new HashSet<>(), new HashSet<>());
          while (rows.next()) {
            String kind = rows.getString(1);
            String name = rows.getString(2);
            (kind.equals("v") ? found.views : kind.equals("o") ? found.operators : found.functions)
                .add(name);
            if (kind.equals("r")) {
              found.rowFunctions.add(name);
            }
          }
          return found;
        });
  }
}
