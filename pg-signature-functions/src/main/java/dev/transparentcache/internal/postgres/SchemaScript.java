package dev.transparentcache.internal.postgres;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The SQL that makes the schema, repairs it, or brings an earlier format up to this one. */
public final class SchemaScript {
  /** In the order of their dependencies. */
  static final List<String> FUNCTIONS =
      List.of(
          "get_format",
          "get_server",
          "get_shape",
          "get_base_type",
          "list_family",
          "get_members",
          "list_names",
          "list_named_columns",
          "get_obstacle",
          "list_watched",
          "list_triggers",
          "has_triggers",
          "set_triggers",
          "describe_capture",
          "get_watched_columns",
          "list_fingerprints",
          "check_catalog",
          "render_text",
          "render_value",
          "render_column",
          "get_capture_template",
          "render_capture",
          "get_state",
          "sweep_log",
          "send_heartbeat",
          "trim_log",
          "drain_log",
          "define_capture",
          "try_lock",
          "try_watch",
          "try_unwatch",
          "require_done",
          "watch_table",
          "unwatch_table",
          "refresh_tables",
          "review_tables",
          "release_tables",
          "list_own_tables",
          "check_unrewritten",
          "list_joint_rows",
          "describe_index",
          "list_range_keys",
          "list_neighbour_keys",
          "hand_over",
          "uninstall");

  /** What a node calls when it does not install anything itself. */
  private static final List<String> RUNTIME_FUNCTIONS =
      List.of(
          "get_format",
          "get_shape",
          "get_base_type",
          "list_family",
          "list_names",
          "get_obstacle",
          "describe_capture",
          "get_watched_columns",
          "list_fingerprints",
          "check_catalog",
          "render_text",
          "render_value",
          "send_heartbeat",
          "sweep_log",
          "trim_log",
          "review_tables",
          "release_tables",
          "drain_log",
          "list_own_tables",
          "check_unrewritten",
          "list_joint_rows",
          "describe_index",
          "list_range_keys",
          "list_neighbour_keys");

  private SchemaScript() {}

  /**
   * A migration for the tables' owner to run: the schema, triggers, and the role's grants.
   *
   * @param tables names as a query would write them; views stand for the tables under them
   */
  public static String migration(Collection<String> tables, Exclusions exclusions, String role) {
    String grantee = '"' + role.replace("\"", "\"\"") + '"';
    return schema("pg_catalog.current_schemas(false)::text[] || " + array(schemasOf(tables)))
        + "\n"
        + Scripts.fill(
            "watch_named_tables",
            Map.of(
                "names",
                array(new TreeSet<>(tables)),
                "excluded",
                array(List.of(exclusions.tablePatterns())),
                "hiding",
                array(List.of(exclusions.columnPatterns()))))
        + "\ngrant usage on schema transparent_cache to "
        + grantee
        + ";\ngrant execute on function\n  "
        + runtimeFunctions()
        + "\nto "
        + grantee
        + ";\n";
  }

  /** The schemas that qualified names among these mention. */
  public static List<String> schemasOf(Collection<String> tables) {
    return tables.stream()
        .map(table -> table.split("\\.", -1))
        .filter(parts -> parts.length > 1)
        .map(parts -> parts[parts.length - 2])
        .map(name -> name.startsWith("\"") ? name.replace("\"", "") : name.toLowerCase(Locale.ROOT))
        .distinct()
        .sorted()
        .toList();
  }

  /** The argument is SQL for the schemas that hold the application's tables. */
  static String schema(String applicationSchemas) {
    return Stream.of(List.of("schema"), FUNCTIONS, List.of("migrate"))
            .flatMap(List::stream)
            .map(Scripts::read)
            .collect(Collectors.joining("\n"))
        + "\nselect transparent_cache.hand_over("
        + applicationSchemas
        + ");\n\n"
        + Scripts.fill("privileges", Map.of("functions", runtimeFunctions()));
  }

  /** A dollar sign is escaped too, so that no text can end a dollar quote around it. */
  static String array(Collection<String> texts) {
    return texts.stream()
        .map(
            text ->
                "E'" + text.replace("\\", "\\\\").replace("'", "''").replace("$", "\\044") + "'")
        .collect(Collectors.joining(", ", "array[", "]::text[]"));
  }

  private static String runtimeFunctions() {
    return RUNTIME_FUNCTIONS.stream()
        .map(name -> "transparent_cache." + name)
        .collect(Collectors.joining(",\n  "));
  }
}
