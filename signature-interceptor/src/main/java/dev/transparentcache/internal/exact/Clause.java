package dev.transparentcache.internal.exact;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An expression, token by token, with the columns of its statement's own tables picked out. Two
 * clauses with equal parts compute the same.
 */
public record Clause(List<Part> parts) {
  public sealed interface Part {}

  /** The table is a position in {@link ExactQuery#tables()}. */
  public record Column(int table, String name) implements Part {}

  public record Parameter(int index) implements Part {}

  public record Text(String spelling) implements Part {
    /** The name that this spells, bare or in quotes; otherwise null. */
    public @Nullable String name() {
      char first = spelling.charAt(0);
      if (first == '"') {
        return spelling.substring(1, spelling.length() - 1).replace("\"\"", "\"");
      }
      return (first >= 128 || first == '_' || Character.isLetter(first))
              && spelling.indexOf('\'') < 0
          ? spelling
          : null;
    }
  }

  private static final Text EQUALS = new Text("=");

  /** The column that this is, or null. */
  public @Nullable Column column() {
    return parts.size() == 1 && parts.get(0) instanceof Column column ? column : null;
  }

  /** What this says that the column equals, if that is one column or parameter; otherwise null. */
  public @Nullable Part equalTo(Column column) {
    if (parts.size() != 3 || !parts.get(1).equals(EQUALS)) {
      return null;
    }
    Part other =
        parts.get(0).equals(column)
            ? parts.get(2)
            : parts.get(2).equals(column) ? parts.get(0) : null;
    return other instanceof Text ? null : other;
  }

  /** Whether the part at the index is that keyword, operator or punctuation. */
  public boolean has(int index, String symbol) {
    return index >= 0
        && index < parts.size()
        && parts.get(index) instanceof Text text
        && text.spelling().equals(symbol);
  }

  /** The name that the part at the index spells, or null. */
  public @Nullable String nameAt(int index) {
    return index >= 0 && index < parts.size() && parts.get(index) instanceof Text text
        ? text.name()
        : null;
  }

  public Clause slice(int from, int to) {
    return new Clause(parts.subList(from, to));
  }
}
