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

  public record Text(String spelling) implements Part {}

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
}
