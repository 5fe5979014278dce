package dev.transparentcache.internal.postgres;

import java.util.List;
import java.util.stream.Collectors;

/**
 * Everything about a connection that can change what a query means. Results are shared only between
 * connections with equal contexts.
 */
public record SessionContext(String text) {
  private static final String SEPARATOR = "\u001f";

  private static final List<String> SETTINGS =
      List.of(
          "search_path",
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

  /**
   * True where results can be cached at all: SQL means what the parser assumes, and reads are new.
   */
  private static final String ORDINARY =
      "pg_catalog.current_setting('transaction_isolation') = 'read committed'"
          + " and pg_catalog.current_setting('standard_conforming_strings') = 'on'"
          + " and pg_catalog.current_setting('transform_null_equals') = 'off'";

  static final String SQL =
      "pg_catalog.concat_ws(pg_catalog.chr(31), "
          + ORDINARY
          + ", current_user, pg_catalog.current_database(), "
          + SETTINGS.stream()
              .map(name -> "pg_catalog.current_setting('" + name + "')")
              .collect(Collectors.joining(", "))
          + ")";

  /** False under REPEATABLE READ and SERIALIZABLE, and with settings that change SQL's grammar. */
  public boolean isOrdinary() {
    return text.charAt(0) == 't';
  }

  public String role() {
    return text.substring(2, text.indexOf(SEPARATOR, 2));
  }

  /** Whether both have one role on one database. */
  public boolean sameUserAs(SessionContext other) {
    int end = text.indexOf(SEPARATOR, text.indexOf(SEPARATOR, 2) + 1);
    return text.regionMatches(2, other.text, 2, end - 1);
  }
}
