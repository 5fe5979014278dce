package dev.transparentcache.internal.signature;

import java.util.List;

/** A value that is the same for every row of one execution. */
public sealed interface Operand {
  record Parameter(int index) implements Operand {}

  /** The value is one of those that {@link BoundValue} lists. */
  record Literal(Object value) implements Operand {}

  /** To a type without a length or precision. */
  record Cast(Operand operand, String type) implements Operand {}

  record Folded(Operand operand, Term.Fold fold) implements Operand {}

  record Concat(List<Operand> parts) implements Operand {}
}
