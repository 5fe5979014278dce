package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Everything about a connection that can change what a query means. Results are shared only between
 * connections with equal contexts.
 *
 * @param isOrdinary false under REPEATABLE READ and SERIALIZABLE, and with settings that change
 *     SQL's grammar
 */
public record SessionContext(boolean isOrdinary, String role, String database, String settings) {
  /** The values under which reads are new, and SQL means what the parser assumes. */
  private static final String ORDINARY = "read committed\u001fon\u001foff\u001f";

  /**
   * The first three are those of {@link #ORDINARY}. After these comes what search_path resolves to,
   * however it is spelt.
   */
  private static final List<String> SETTINGS =
      List.of(
          "transaction_isolation",
          "standard_conforming_strings",
          "transform_null_equals",
          "TimeZone",
          "DateStyle",
          "IntervalStyle",
          "extra_float_digits",
          "bytea_output",
          "lc_monetary",
          "lc_numeric",
          "lc_time",
          "default_text_search_config",
          "timezone_abbreviations");

  /** Three columns. Each miss pays for every call in them, so Java does the comparing. */
  static final String SQL =
      "current_user, pg_catalog.current_database(), pg_catalog.concat_ws(E'\\x1f', "
          + SETTINGS.stream()
              .map(name -> "pg_catalog.current_setting('" + name + "')")
              .collect(Collectors.joining(", "))
          // Inside a transaction, a backend hears of a new schema only when it takes a lock.
          + ", pg_catalog.current_schemas(pg_catalog.pg_relation_size('pg_catalog.pg_am') < 0))";

  /** Reads the columns of {@link #SQL} from a place in the row on. */
  static SessionContext read(ResultSet row, int first) throws SQLException {
    String settings = row.getString(first + 2);
    return new SessionContext(
        settings.startsWith(ORDINARY), row.getString(first), row.getString(first + 1), settings);
  }

  /** The names of what differs from the other context. */
  public List<String> differences(SessionContext other) {
    List<String> names = new ArrayList<>(List.of("role", "database"));
    names.addAll(SETTINGS);
    names.add("search_path");
    List<String> own = values();
    List<String> others = other.values();
    return IntStream.range(0, names.size())
        .filter(i -> !own.get(i).equals(others.get(i)))
        .mapToObj(names::get)
        .toList();
  }

  private List<String> values() {
    return Stream.concat(
            Stream.of(role, database), Arrays.stream(settings.split("\u001f", SETTINGS.size() + 1)))
        .toList();
  }

  /** Whether the text of a float tells its value. */
  public boolean printsFloatsExactly() {
    return Integer.parseInt(values().get(2 + SETTINGS.indexOf("extra_float_digits"))) > 0;
  }

  /** Whether both have one role on one database. */
  public boolean sameUserAs(SessionContext other) {
    return role.equals(other.role) && database.equals(other.database);
  }
}
