package dev.transparentcache.internal.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads one relation's definition from the catalog. */
final class RelationReader {
  /** Lasts for the statements sent with it. A view's definition needs locks on its tables. */
  static final String PLAIN_PATH =
      "select pg_catalog.set_config('search_path', 'pg_catalog', true),"
          + " pg_catalog.set_config('lock_timeout', '100ms', true);";

  private static final long FIRST_USER_OID = 16384;
  private static final Pattern CODE_POINT_LOCALE = Pattern.compile("C|POSIX|C\\.(?i:utf-?8)");

  /** In code point order. Some C libraries sort C.UTF-8 otherwise. */
  private static final String[] ORDER_SAMPLE =
      IntStream.of(
              0x20, 0x42, 0x61, 0xE9, 0x378, 0x4E00, 0xE000, 0xFFFD, 0x10000, 0x1F600, 0x30000,
              0xE0001, 0x10FFFD)
          .mapToObj(Character::toString)
          .toArray(String[]::new);

  private final Link link;
  private final Exclusions exclusions;
  private final Map<String, ColumnType> textTypes = new HashMap<>();

  RelationReader(Link link, Exclusions exclusions) {
    this.link = link;
    this.exclusions = exclusions;
  }

  Relation read(long oid, long fingerprint) throws SQLException {
    Relation.Summary summary =
        link.query(
            PLAIN_PATH
                + Scripts.fill(
                    "catalog/describe_relation", Map.of("types", Relation.columnTypesOf("c.oid"))),
            rows -> {
              if (!rows.next()) {
                throw new SQLException("A table was dropped while it was being described", "42P01");
              }
              return new Relation.Summary(
                  rows.getString(1),
                  rows.getString(2),
                  rows.getLong(3),
                  rows.getString(4),
                  rows.getString(5),
                  rows.getBoolean(6),
                  rows.getLong(7));
            },
            exclusions.tablePatterns(),
            oid);
    List<Attribute> columns = query("describe_columns", oid, this::columns);
    return new Relation(
        oid,
        fingerprint,
        summary,
        columns,
        query("describe_indexes", oid, rows -> indexes(rows, columns)));
  }

  private <T> T query(String script, long oid, Link.Reader<T> reader) throws SQLException {
    return link.query(PLAIN_PATH + Scripts.read("catalog/" + script), reader, oid);
  }

  private List<Attribute> columns(ResultSet rows) throws SQLException {
    List<Attribute> columns = new ArrayList<>();
    while (rows.next()) {
      long typeOid = rows.getLong(5);
      String typeName = rows.getString(6);
      boolean builtIn = typeOid < FIRST_USER_OID;
      ColumnType.Kind kind = builtIn ? ColumnType.Kind.named(typeName) : ColumnType.Kind.OTHER;
      List<String> labels = Link.strings(rows, 8);
      ColumnType type = ColumnType.of(kind);
      if (!labels.isEmpty()) {
        type = new ColumnType(ColumnType.Kind.ENUM, true, false, labels, "");
      } else if (kind == ColumnType.Kind.TEXT || kind == ColumnType.Kind.PADDED_TEXT) {
        type = textType(kind, rows.getString(9), rows.getString(10));
      }
      // A catalog entry's name and a composite type's fields change apart from the row.
      boolean reference = rows.getBoolean(7) || (builtIn && typeName.matches("_?reg.*"));
      columns.add(
          new Attribute(
              rows.getInt(1),
              rows.getString(2),
              rows.getBoolean(3),
              rows.getBoolean(4),
              typeOid,
              typeName,
              !reference,
              rows.getBoolean(11),
              type));
    }
    return columns;
  }

  private ColumnType textType(
      ColumnType.Kind kind, @Nullable String quotedCollation, @Nullable String locale)
      throws SQLException {
    if (quotedCollation == null) {
      return ColumnType.of(ColumnType.Kind.OTHER);
    }
    if (kind == ColumnType.Kind.PADDED_TEXT) {
      return new ColumnType(kind, false, false, List.of(), quotedCollation);
    }
    ColumnType type = textTypes.get(quotedCollation);
    if (type == null) {
      type =
          link.query(
              PLAIN_PATH
                  + "select array(select s from unnest(?::text[]) s order by s collate "
                  + quotedCollation
                  + ") = ?::text[],"
                  + " lower('I' collate "
                  + quotedCollation
                  + ") || upper('i' collate "
                  + quotedCollation
                  + ") = 'iI' and lower('I') || upper('i') = 'iI'",
              rows -> {
                rows.next();
                boolean ordered =
                    locale != null
                        && CODE_POINT_LOCALE.matcher(locale).matches()
                        && rows.getBoolean(1);
                return new ColumnType(
                    kind, ordered, rows.getBoolean(2), List.of(), ordered ? "" : quotedCollation);
              },
              ORDER_SAMPLE,
              ORDER_SAMPLE);
      textTypes.put(quotedCollation, type);
    }
    return type;
  }

  private static List<Relation.Index> indexes(ResultSet rows, List<Attribute> columns)
      throws SQLException {
    Map<Object, Attribute> byNumber =
        columns.stream()
            .filter(column -> !column.virtual())
            .collect(Collectors.toMap(Attribute::number, column -> column));
    List<Relation.Index> indexes = new ArrayList<>();
    while (rows.next()) {
      Object[] numbers = Objects.requireNonNull(Link.array(rows, 4));
      List<Attribute> leading =
          Arrays.stream(numbers).takeWhile(byNumber::containsKey).map(byNumber::get).toList();
      if (!leading.isEmpty()) {
        indexes.add(
            new Relation.Index(
                rows.getLong(1),
                rows.getString(2),
                rows.getBoolean(3) && leading.size() == numbers.length,
                rows.getBoolean(5),
                leading));
      }
    }
    return indexes;
  }
}
