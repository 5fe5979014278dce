package dev.transparentcache.internal.redis.revisions;

import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.redis.codec.Realm;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table by whose values revisions are kept. A subspace is an axis with a value for
 * each column, where null is the unknown value, {@code ?}.
 *
 * @param columns in the order of their numbers
 */
public record Axis(List<Column> columns) {
  /** Its one subspace is the whole table. */
  public static final Axis NONE = new Axis(List.of());

  static final int MAX_COLUMNS = 3;

  /** Bounds a table's revisions. Subspaces that share a field only cost each other hits. */
  private static final int FIELDS = 1 << 17;

  private static final Pattern TEXT =
      Pattern.compile("@(\\d{1,4}:[A-Z_]+,){0," + MAX_COLUMNS + "}");

  /** All that a node needs to read its values, also one that has never planned a select on it. */
  public record Column(int number, ColumnType.Kind kind) {
    /** Null unless equal values have equal text. */
    static @Nullable Column of(Attribute attribute) {
      return switch (attribute.type().kind()) {
        case FLOAT4, FLOAT8, OTHER -> null;
        case ENUM -> new Column(attribute.number(), ColumnType.Kind.TEXT);
        default -> new Column(attribute.number(), attribute.type().kind());
      };
    }

    static String text(ColumnType type, Object value) {
      return type.kind() == ColumnType.Kind.ENUM
          ? Values.render(type, value)
          : value instanceof BigDecimal number
              ? number.stripTrailingZeros().toString()
              : value.toString();
    }
  }

  /** Null if the text is none that {@link #toString} gives. */
  public static @Nullable Axis parse(String text) {
    try {
      return !TEXT.matcher(text).matches()
          ? null
          : new Axis(
              Stream.of(text.substring(1).split(","))
                  .filter(column -> !column.isEmpty())
                  .map(column -> column.split(":", -1))
                  .map(
                      parts ->
                          new Column(Integer.parseInt(parts[0]), ColumnType.Kind.valueOf(parts[1])))
                  .toList());
    } catch (IllegalArgumentException unknownKind) {
      return null;
    }
  }

  /** Where a row is. Null if one of its values is NULL, which no equality finds. */
  @Nullable List<@Nullable String> locate(Image row) {
    List<@Nullable String> values = new ArrayList<>();
    for (Column column : columns) {
      ColumnType type = ColumnType.of(column.kind());
      Object value = Values.parse(type, row.text(column.number()));
      if (value == Values.Special.NULL) {
        return null;
      }
      values.add(value == Values.Special.UNKNOWN ? null : Column.text(type, value));
    }
    return values;
  }

  /** The subspace of a change of which nothing is known. */
  List<@Nullable String> anywhere() {
    return Collections.nCopies(columns.size(), null);
  }

  /** The field in the table's hash that holds a subspace's revision. */
  String field(List<@Nullable String> values, Realm realm) {
    return values.stream().allMatch(Objects::isNull)
        ? "?" + this
        : Integer.toString(
            ByteBuffer.wrap(realm.hash(List.of(toString(), values))).getInt() & (FIELDS - 1));
  }

  @Override
  public String toString() {
    return columns.stream()
        .map(column -> column.number() + ":" + column.kind() + ",")
        .collect(Collectors.joining("", "@", ""));
  }
}
