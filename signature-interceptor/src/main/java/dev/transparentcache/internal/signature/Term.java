package dev.transparentcache.internal.signature;

import dev.transparentcache.internal.postgres.ColumnType;

/** A column, perhaps under lower() or upper(). */
public record Term(Field field, Fold fold) {

  public enum Fold {
    NONE,
    LOWER,
    UPPER
  }

  public static Term of(Field field) {
    return new Term(field, Fold.NONE);
  }

  public ColumnType type() {
    return field.type();
  }

  /** Whether Java can rule rows out by this comparison. */
  public boolean supports(Operator operator) {
    if (fold != Fold.NONE) {
      return type().foldsAscii() && !operator.orders();
    }
    if (type().kind() == ColumnType.Kind.PADDED_TEXT) {
      return operator == Operator.EQ;
    }
    return operator.orders() ? type().ordered() : type().equatable();
  }

  public boolean supportsLike() {
    return type().kind() == ColumnType.Kind.TEXT && (fold == Fold.NONE || type().foldsAscii());
  }
}
