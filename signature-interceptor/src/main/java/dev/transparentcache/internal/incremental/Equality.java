package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operator;
import java.util.ArrayList;
import java.util.List;

/** A condition that two tables' columns are equal, where they then are in Java too. */
public record Equality(Field own, Field other) {
  /** Each in both directions. */
  public static List<Equality> among(List<Item> conditions) {
    List<Equality> found = new ArrayList<>();
    for (Item condition : conditions) {
      if (condition.exact() instanceof Expression.Compare compare
          && compare.operator() == Operator.EQ
          && compare.parts().get(0) instanceof Expression.Column left
          && compare.parts().get(1) instanceof Expression.Column right
          && left.field().source() != right.field().source()
          && Tables.isKey(left.type())
          && Tables.isKey(right.type())) {
        found.add(new Equality(left.field(), right.field()));
        found.add(new Equality(right.field(), left.field()));
      }
    }
    return found;
  }
}
