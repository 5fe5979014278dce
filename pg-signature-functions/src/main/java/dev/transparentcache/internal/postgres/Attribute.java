package dev.transparentcache.internal.postgres;

/**
 * A column of a relation.
 *
 * @param virtual computed when read, so a trigger sees neither its value nor its changes
 * @param typeName the type under any domains
 * @param selfContained what a query gets from the column changes only with the row
 * @param portableText of a type unknown to Java, whose text means the same under any settings
 */
public record Attribute(
    int number,
    String name,
    boolean notNull,
    boolean virtual,
    long typeOid,
    String typeName,
    boolean selfContained,
    boolean portableText,
    ColumnType type) {

  /** Whether the type is one of PostgreSQL's string types or citext, whatever the collation. */
  public boolean isText() {
    return typeName.equals("text")
        || typeName.equals("varchar")
        || typeName.equals("bpchar")
        || typeName.equals("citext");
  }

  /** Stands for a computed value of a built-in type. */
  public static Attribute computed(String typeName) {
    return new Attribute(
        0,
        "",
        false,
        false,
        0,
        typeName,
        true,
        false,
        ColumnType.of(ColumnType.Kind.named(typeName)));
  }
}
