package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The tables that must never be watched, and the columns whose values must never be logged. Each is
 * a name in lower case, in which {@code *} stands for any text.
 */
public record Exclusions(List<String> tables, List<String> columns) {
  public static final Exclusions NONE = new Exclusions(List.of(), List.of());

  /** Those that match nothing in the database, and may be misspelt. */
  public List<String> unmatched(Link link) throws SQLException {
    Set<String> patterns =
        equals(NONE)
            ? Set.of()
            : link.query(
                Scripts.read("catalog/list_unmatched"),
                Link::firstColumn,
                tablePatterns(),
                columnPatterns());
    return Stream.concat(tables.stream(), columns.stream())
        .filter(name -> patterns.contains(forLike(name)))
        .toList();
  }

  String[] tablePatterns() {
    return tables.stream().map(Exclusions::forLike).toArray(String[]::new);
  }

  String[] columnPatterns() {
    return columns.stream().map(Exclusions::forLike).toArray(String[]::new);
  }

  private static String forLike(String name) {
    return name.replaceAll("[\\\\%_]", "\\\\$0").replace('*', '%');
  }
}
