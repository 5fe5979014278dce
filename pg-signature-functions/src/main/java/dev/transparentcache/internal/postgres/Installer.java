package dev.transparentcache.internal.postgres;

import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts the schema and the triggers in place, or prints the SQL that does. */
public final class Installer {
  /** The version of the stored format that this library reads and writes. */
  public static final int FORMAT = 1;

  private static final String LOCK_NOT_AVAILABLE = "55P03";

  /** In the order of their dependencies. */
  private static final List<String> FUNCTIONS =
      List.of(
          "get_format",
          "get_server",
          "get_shape",
          "get_base_type",
          "list_family",
          "list_missing_triggers",
          "get_watched_columns",
          "list_fingerprints",
          "render_text",
          "render_capture",
          "watch_table",
          "refresh_tables",
          "get_state",
          "send_heartbeat",
          "trim_log",
          "drain_log",
          "list_own_tables",
          "check_unrewritten",
          "list_joint_rows",
          "describe_index",
          "list_range_keys",
          "list_neighbour_keys",
          "uninstall");

  /** What a node calls when it does not install anything itself. */
  private static final List<String> RUNTIME_FUNCTIONS =
      List.of(
          "get_format",
          "get_shape",
          "get_base_type",
          "list_family",
          "get_watched_columns",
          "list_fingerprints",
          "render_text",
          "send_heartbeat",
          "trim_log",
          "drain_log",
          "list_own_tables",
          "check_unrewritten",
          "list_joint_rows",
          "describe_index",
          "list_range_keys",
          "list_neighbour_keys");

  private Installer() {}

  /** The installed format's version, or 0 if there is no schema. */
  public static int installedFormat(Link link) throws SQLException {
    boolean present =
        link.query(
            "select pg_catalog.to_regproc('transparent_cache.get_format') is not null"
                + " and pg_catalog.to_regclass('transparent_cache.format') is not null",
            rows -> rows.next() && rows.getBoolean(1));
    return present
        ? link.query(
            "select transparent_cache.get_format()", rows -> rows.next() ? rows.getInt(1) : 0)
        : 0;
  }

  /** Whether nothing is missing from the schema. */
  public static boolean isComplete(Link link) throws SQLException {
    return link.query(completeSql(), rows -> rows.next() && rows.getBoolean(1));
  }

  /**
   * Installs the schema, or puts back what was dropped from it, after which every node flushes. Of
   * nodes that try together, one does it and the others find it done.
   */
  public static void install(Link link) throws SQLException {
    link.write(
        """
        set local search_path = pg_catalog;
        set local lock_timeout = '3s';
        select pg_advisory_xact_lock(hashtext('transparent_cache'));
        set local lock_timeout = '20ms';
        do $install$ begin
          if (%s) is not true then execute $script$%s$script$; end if;
        end $install$\
        """
            .formatted(completeSql(), schemaSql()));
  }

  /** Captures a table's writes with these columns, or returns false if a lock is in the way. */
  public static boolean watch(Link link, Relation table, Collection<String> columns)
      throws SQLException {
    return withoutWaiting(
        link,
        "select transparent_cache.watch_table(?::bigint::oid, ?::text[]::name[])",
        table.oid(),
        columns.toArray(String[]::new));
  }

  /** Removes the triggers and the schema, or returns false if a lock is in the way. */
  public static boolean uninstall(Link link) throws SQLException {
    return withoutWaiting(
        link,
        """
        do $remove$ begin
          if pg_catalog.to_regnamespace('transparent_cache') is not null then
            if pg_catalog.to_regproc('transparent_cache.uninstall') is null then
              execute $script$%s$script$;
            end if;
            perform transparent_cache.uninstall();
          end if;
        end $remove$\
        """
            .formatted(Scripts.read("uninstall")));
  }

  private static boolean withoutWaiting(Link link, String sql, Object... values)
      throws SQLException {
    try {
      link.write(sql, values);
      return true;
    } catch (SQLException e) {
      if (LOCK_NOT_AVAILABLE.equals(e.getSQLState())) {
        return false;
      }
      throw e;
    }
  }

  /**
   * A migration for the tables' owner to run: the schema, triggers, and the role's grants.
   *
   * @param tables names as a query would write them; views stand for the tables under them
   */
  public static String migration(Collection<String> tables, String role) {
    String grantee = '"' + role.replace("\"", "\"\"") + '"';
    return schemaSql()
        + "\n"
        + Scripts.read("watch_named_tables")
            .replace(
                ":names",
                tables.stream()
                    .sorted()
                    .map(Installer::literal)
                    .collect(Collectors.joining(",\n    ")))
        + "\ngrant usage on schema transparent_cache to "
        + grantee
        + ";\ngrant execute on function\n  "
        + RUNTIME_FUNCTIONS.stream()
            .map(name -> "transparent_cache." + name)
            .collect(Collectors.joining(",\n  "))
        + "\nto "
        + grantee
        + ";\n";
  }

  private static String literal(String text) {
    return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
  }

  static String completeSql() {
    return Scripts.statement("catalog/check_complete")
        .replace(
            ":functions",
            FUNCTIONS.stream().map(Installer::literal).collect(Collectors.joining(", ")));
  }

  private static String schemaSql() {
    return Stream.of(List.of("schema"), FUNCTIONS, List.of("privileges"))
        .flatMap(List::stream)
        .map(Scripts::read)
        .collect(Collectors.joining("\n"));
  }
}
