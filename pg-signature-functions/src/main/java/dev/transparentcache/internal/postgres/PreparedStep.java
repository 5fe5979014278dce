package dev.transparentcache.internal.postgres;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The SQL of a join step that needs no planning at each drain. */
final class PreparedStep {
  private static final Map<String, String> KEY_TYPES =
      Map.of(
          "int2", "int8", "int4", "int8", "int8", "int8", "uuid", "uuid", "text", "text", "varchar",
          "text");

  /** With those of the keys, the types whose text is the same under any settings. */
  private static final Set<String> OTHER_TYPES = Set.of("bool", "numeric");

  private PreparedStep() {}

  /** Null if only {@code list_joint_rows} can take the step. */
  static @Nullable String sql(Relation table, List<Attribute> keyColumns, List<Attribute> wanted) {
    if (!table.hasIndexOn(keyColumns)
        || !keyColumns.stream().allMatch(column -> KEY_TYPES.containsKey(column.typeName()))
        || !wanted.stream()
            .allMatch(
                column ->
                    KEY_TYPES.containsKey(column.typeName())
                        || OTHER_TYPES.contains(column.typeName()))) {
      return null;
    }
    return Scripts.fill(
        "catalog/join_step",
        Map.of(
            "oid", table.oid() + "::oid",
            "table", table.summary().qualifiedName(),
            "values",
                wanted.stream()
                    .map(
                        column ->
                            "case when octet_length(%1$s::text) > 2000 then chr(1) else %1$s::text end"
                                .formatted(name(column)))
                    .collect(Collectors.joining(", ")),
            "keys",
                keyColumns.stream()
                    .map(
                        column ->
                            name(column)
                                + " = any (?::text[]::"
                                + KEY_TYPES.get(column.typeName())
                                + "[])")
                    .collect(Collectors.joining(" and "))));
  }

  private static String name(Attribute column) {
    return "t.\"" + column.name().replace("\"", "\"\"") + '"';
  }
}
