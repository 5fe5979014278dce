package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.containment.Selection;
import dev.transparentcache.internal.incremental.Expression;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.Operator;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The bound values that a group can fetch by. */
public enum KeyType {
  SHORT(Short.class, ColumnType.Kind.INTEGER, "int8", Short::valueOf),
  INTEGER(Integer.class, ColumnType.Kind.INTEGER, "int8", Integer::valueOf),
  LONG(Long.class, ColumnType.Kind.INTEGER, "int8", Long::valueOf),
  UNIQUE_ID(UUID.class, ColumnType.Kind.UUID, "pg_catalog.uuid", UUID::fromString),
  TEXT(String.class, ColumnType.Kind.TEXT, "varchar", text -> text);

  private final Class<?> bound;
  private final ColumnType.Kind kind;
  private final String sql;

  @SuppressWarnings("ImmutableEnumChecker") // it has no state
  private final Function<String, Object> parser;

  KeyType(Class<?> bound, ColumnType.Kind kind, String sql, Function<String, Object> parser) {
    this.bound = bound;
    this.kind = kind;
    this.sql = sql;
    this.parser = parser;
  }

  /**
   * Null unless the select's one parameter is such a value, and all that it does is equal a column
   * of its kind.
   */
  public static @Nullable KeyType of(WatchedPlan plan, Object[] values) {
    KeyType type = values.length == 1 ? ofValue(values[0]) : null;
    Selection select = type == null ? null : plan.sharing().selection();
    if (type != null && select != null) {
      for (Item filter : select.outline().filters()) {
        if (filter.exact() instanceof Expression.CompareConstant compare
            && compare.operator() == Operator.EQ
            && compare.constant() instanceof Operand.Parameter
            && compare.parts().get(0).type().type().kind() == type.kind) {
          return type;
        }
      }
    }
    return null;
  }

  static @Nullable KeyType ofValue(@Nullable Object value) {
    return value instanceof Long
        ? LONG
        : value instanceof Integer
            ? INTEGER
            : value instanceof String
                ? TEXT
                : value instanceof UUID ? UNIQUE_ID : value instanceof Short ? SHORT : null;
  }

  boolean isOf(@Nullable Object value) {
    return bound.isInstance(value);
  }

  String sql() {
    return sql;
  }

  Object parse(String text) {
    return parser.apply(text);
  }
}
