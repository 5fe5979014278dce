package dev.transparentcache.internal.postgres;

import java.util.List;
import java.util.UUID;

/**
 * How far Java can stand in for PostgreSQL on a column's values.
 *
 * @param ordered Java sorts the values as PostgreSQL does
 * @param foldsAscii lower() and upper() treat ASCII letters as the C locale does
 * @param labels an enum's labels in their order
 * @param collation of text that Java cannot sort, since columns are alike only if they sort alike
 */
public record ColumnType(
    Kind kind, boolean ordered, boolean foldsAscii, List<String> labels, String collation) {

  /** Types whose values Java compares alike share a kind. */
  public enum Kind {
    INTEGER,
    NUMERIC,
    FLOAT4,
    FLOAT8,
    BOOLEAN,
    TEXT,
    PADDED_TEXT,
    UUID,
    DATE,
    TIME,
    TIMESTAMP,
    TIMESTAMPTZ,
    ENUM,
    /** Only PostgreSQL can compare the values. */
    OTHER;

    /** The kind of a built-in type, by its catalog or SQL name. */
    public static Kind named(String type) {
      return switch (type) {
        case "int2", "int4", "int8", "smallint", "int", "integer", "bigint" -> INTEGER;
        case "numeric", "decimal" -> NUMERIC;
        case "float4", "real" -> FLOAT4;
        case "float8", "double precision" -> FLOAT8;
        case "bool", "boolean" -> BOOLEAN;
        case "text", "varchar", "character varying" -> TEXT;
        case "bpchar" -> PADDED_TEXT;
        case "uuid" -> UUID;
        case "date" -> DATE;
        case "time", "time without time zone" -> TIME;
        case "timestamp", "timestamp without time zone" -> TIMESTAMP;
        case "timestamptz", "timestamp with time zone" -> TIMESTAMPTZ;
        default -> OTHER;
      };
    }
  }

  public static ColumnType of(Kind kind) {
    return new ColumnType(kind, kind != Kind.OTHER, false, List.of(), "");
  }

  /** Whether equality in Java is exactly equality in PostgreSQL. */
  public boolean equatable() {
    return kind != Kind.OTHER && kind != Kind.PADDED_TEXT;
  }
}
