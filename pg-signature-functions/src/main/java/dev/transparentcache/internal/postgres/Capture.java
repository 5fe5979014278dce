package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a table's triggers record, by the names of its columns.
 *
 * @param logged their values are in the images
 * @param compared an update says whether they changed; all others always count as changed
 * @param hidden their values are never logged
 */
public record Capture(Set<String> logged, Set<String> compared, Set<String> hidden) {
  /** Whether asking for the other would add nothing. */
  public boolean covers(Capture wanted) {
    return compared.containsAll(wanted.compared)
        && wanted.logged.stream()
            .allMatch(column -> logged.contains(column) || hidden.contains(column));
  }

  /** Null unless every write to the table is being captured. */
  static @Nullable Capture of(Link link, long table) throws SQLException {
    return link.<Optional<Capture>>query(
            "select * from transparent_cache.describe_capture(?::bigint::oid)",
            rows ->
                rows.next()
                    ? Optional.of(
                        new Capture(
                            Set.copyOf(Link.strings(rows, 1)),
                            Set.copyOf(Link.strings(rows, 2)),
                            Set.copyOf(Link.strings(rows, 3))))
                    : Optional.empty(),
            table)
        .orElse(null);
  }
}
