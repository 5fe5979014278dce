package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Operand;
import dev.transparentcache.internal.signature.ValueRules;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the lists in one statement whose items PostgreSQL may round to their common type. */
final class NumberLists {
  private static final Set<ColumnType.Kind> EXACT =
      Set.of(ColumnType.Kind.INTEGER, ColumnType.Kind.NUMERIC);
  private static final Set<ColumnType.Kind> FLOATS =
      Set.of(ColumnType.Kind.FLOAT4, ColumnType.Kind.FLOAT8);

  private final List<ValueRules.NumberList> found = new ArrayList<>();

  /**
   * Whether the column can be compared with each item alone, given the rules that this adds. An
   * item that is no constant is null.
   */
  boolean admit(ColumnType.Kind column, List<@Nullable Operand> items) {
    if (items.size() < 2 || !(EXACT.contains(column) || FLOATS.contains(column))) {
      return true;
    }
    List<Integer> parameters = new ArrayList<>();
    for (Operand item : items) {
      if (item instanceof Operand.Parameter parameter) {
        parameters.add(parameter.index());
      } else if (!isExact(item, column)) {
        return false;
      }
    }
    if (!parameters.isEmpty()) {
      found.add(new ValueRules.NumberList(parameters, parameters.size() < items.size()));
    }
    return true;
  }

  List<ValueRules.NumberList> found() {
    return List.copyOf(found);
  }

  private static boolean isExact(@Nullable Operand item, ColumnType.Kind column) {
    if (item instanceof Operand.Literal literal) {
      // Java reads a quoted literal as the column's type, and PostgreSQL as the list's.
      return column != ColumnType.Kind.FLOAT4 || !(literal.value() instanceof BoundValue.Untyped);
    }
    return item instanceof Operand.Cast cast && EXACT.contains(ColumnType.Kind.named(cast.type()));
  }
}
