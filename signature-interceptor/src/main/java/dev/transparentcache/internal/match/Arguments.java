package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Operand;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The values of one execution.
 *
 * @param pageEnd the sort keys of the last row if the page was full; may be shorter than the keys
 */
@SuppressWarnings("ArrayRecordComponent") // shared with the key, and never changed
public record Arguments(Object[] values, List<Object> pageEnd) {

  /** An operand's value in one of the forms of {@link BoundValue}, or null if it is unknown. */
  @Nullable Object valueOf(Operand operand, Attribute column) {
    if (operand instanceof Operand.Parameter parameter) {
      return values[parameter.index()];
    } else if (operand instanceof Operand.Literal literal) {
      return literal.value();
    } else if (operand instanceof Operand.Cast cast) {
      return cast(valueOf(cast.operand(), column), cast.type(), column);
    } else if (operand instanceof Operand.Concat concat) {
      List<String> parts =
          concat.parts().stream()
              .map(part -> textOf(valueOf(part, column)))
              .filter(Objects::nonNull)
              .toList();
      return parts.size() == concat.parts().size() ? String.join("", parts) : null;
    }
    // Exact only for ASCII; a folded term blurs the rest on both sides instead.
    Operand.Folded folded = (Operand.Folded) operand;
    String text = textOf(valueOf(folded.operand(), column));
    return text != null
            && column.type().foldsAscii()
            && Values.fold(text, folded.fold()) instanceof String result
        ? new Blurred(result)
        : null;
  }

  /** Case-folded text. */
  record Blurred(String text) {
    boolean isExact() {
      return text.indexOf(Values.FOREIGN) < 0;
    }
  }

  /** A cast is followed if it is to the column's own kind and cannot round. */
  static @Nullable Object cast(@Nullable Object value, String type, Attribute column) {
    ColumnType.Kind kind = ColumnType.Kind.named(type);
    if (value == null || value instanceof BoundValue.Null) {
      return value;
    } else if (kind == ColumnType.Kind.OTHER) {
      String text = textOf(value);
      return text == null ? null : new BoundValue.Typed(type, text);
    } else if (kind == ColumnType.Kind.TEXT) {
      return column.isText() && column.type().kind() != ColumnType.Kind.PADDED_TEXT
          ? (value instanceof Blurred ? value : textOf(value))
          : null;
    }
    return kind == column.type().kind() && (kind != ColumnType.Kind.FLOAT4 || textOf(value) != null)
        ? value
        : null;
  }

  static @Nullable String textOf(@Nullable Object value) {
    if (value instanceof Blurred blurred) {
      return blurred.isExact() ? blurred.text() : null;
    }
    return value instanceof BoundValue.Untyped untyped
        ? untyped.text()
        : value instanceof String text ? text : null;
  }

  /** Whether the operand is NULL, or empty if that is unknown. */
  Optional<Boolean> isNull(Operand operand) {
    if (operand instanceof Operand.Cast cast) {
      return isNull(cast.operand());
    }
    Object value =
        operand instanceof Operand.Parameter parameter
            ? values[parameter.index()]
            : operand instanceof Operand.Literal literal ? literal.value() : null;
    return Optional.ofNullable(value)
        .filter(known -> !(known instanceof BoundValue.Opaque))
        .map(BoundValue.Null.class::isInstance);
  }

  /** A LIMIT or OFFSET, or -1 if it is not a plain count. */
  public static int count(Operand operand, Object[] values) {
    Object value =
        operand instanceof Operand.Parameter parameter
            ? values[parameter.index()]
            : operand instanceof Operand.Literal literal ? literal.value() : null;
    return value instanceof Number number
            && number.intValue() >= 0
            && number.doubleValue() == number.intValue()
        ? number.intValue()
        : -1;
  }
}
