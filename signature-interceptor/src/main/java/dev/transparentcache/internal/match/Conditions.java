package dev.transparentcache.internal.match;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.BoundValue;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.signature.Predicates;
import dev.transparentcache.internal.signature.Term;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Binds predicates. A comparison with a value that Java cannot place matches every row. */
public final class Conditions {

  private static final Condition ALWAYS = new Condition.All(List.of());
  private static final Condition NEVER = new Condition.Any(List.of());

  private Conditions() {}

  public static Condition bind(Predicate predicate, Arguments arguments) {
    if (predicate instanceof Predicate.Compare compare) {
      return compare(
          compare.term(),
          compare.operator(),
          arguments.valueOf(compare.operand(), compare.term().field().column()));
    } else if (predicate instanceof Predicate.And and) {
      return new Condition.All(bindAll(and.parts(), arguments));
    } else if (predicate instanceof Predicate.Or or) {
      return new Condition.Any(bindAll(or.parts(), arguments));
    } else if (predicate instanceof Predicate.CompareArray array) {
      return compareArray(array, arguments);
    } else if (predicate instanceof Predicate.CompareFields compare) {
      return new Condition.CompareFields(compare.left(), compare.operator(), compare.right());
    } else if (predicate instanceof Predicate.IsNull isNull) {
      return new Condition.IsNull(isNull.field(), isNull.negated());
    } else if (predicate instanceof Predicate.OperandIsNull isNull) {
      return arguments
              .isNull(isNull.operand())
              .map(actual -> actual != isNull.negated())
              .orElse(true)
          ? ALWAYS
          : NEVER;
    } else if (predicate instanceof Predicate.Like like) {
      return like(like, arguments);
    }
    return withinPage(((Predicate.WithinPage) predicate).keys(), arguments.pageEnd());
  }

  private static List<Condition> bindAll(List<Predicate> parts, Arguments arguments) {
    List<Condition> bound = new ArrayList<>(parts.size());
    parts.forEach(part -> bound.add(bind(part, arguments)));
    return bound;
  }

  private static Condition compare(Term term, Operator operator, @Nullable Object value) {
    if (value instanceof BoundValue.Null) {
      return NEVER;
    } else if (term.fold() != Term.Fold.NONE || value instanceof Arguments.Blurred) {
      String text = foldedText(term, value, operator != Operator.EQ);
      return text == null || term.type().kind() != ColumnType.Kind.TEXT
          ? ALWAYS
          : new Condition.Compare(term, operator, text);
    }
    Span span =
        value == null
                || (operator != Operator.EQ && Span.mayCompareAsText(value, term.field().column()))
            ? null
            : Span.of(value, term.field().column());
    if (span == null) {
      return ALWAYS;
    } else if (span.isPoint()) {
      return new Condition.Compare(term, operator, span.low());
    }
    return switch (operator) {
      case EQ ->
          new Condition.All(
              List.of(
                  new Condition.Compare(term, Operator.GE, span.low()),
                  new Condition.Compare(term, Operator.LE, span.high())));
      case NE -> new Condition.IsNull(term.field(), true);
      case LT, LE -> new Condition.Compare(term, operator, span.high());
      case GT, GE -> new Condition.Compare(term, operator, span.low());
    };
  }

  /** Blurred text can confirm a match with a blurred term, but never a mismatch. */
  private static @Nullable String foldedText(
      Term term, @Nullable Object value, boolean mustBeExact) {
    boolean exactOnly = mustBeExact || term.fold() == Term.Fold.NONE;
    if (value instanceof Arguments.Blurred blurred) {
      return blurred.isExact() || !exactOnly ? blurred.text() : null;
    }
    String text = Arguments.textOf(value);
    if (text == null || term.fold() == Term.Fold.NONE || text.chars().allMatch(c -> c < 128)) {
      return text;
    }
    return exactOnly || text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)
        ? null
        : text.replaceAll("[^\\x00-\\x7F]+", String.valueOf(Values.FOREIGN));
  }

  private static Condition compareArray(Predicate.CompareArray array, Arguments arguments) {
    Attribute column = array.term().field().column();
    if (!(arguments.valueOf(array.array(), column) instanceof BoundValue.Elements elements)
        || elements.values().size() > Predicates.MAX_LIST) {
      return ALWAYS;
    }
    List<Condition> parts =
        elements.values().stream()
            .map(
                value ->
                    compare(
                        array.term(),
                        array.operator(),
                        Arguments.cast(value, elements.type(), column)))
            .toList();
    return array.all() ? new Condition.All(parts) : new Condition.Any(parts);
  }

  private static Condition like(Predicate.Like like, Arguments arguments) {
    Attribute column = like.term().field().column();
    Object value = arguments.valueOf(like.pattern(), column);
    if (value instanceof BoundValue.Null) {
      return NEVER;
    }
    String text = foldedText(like.term(), value, like.negated());
    String escape = Arguments.textOf(arguments.valueOf(like.escape(), column));
    LikePattern pattern =
        text == null || escape == null
            ? null
            : LikePattern.parse(text, escape, like.term().fold() != Term.Fold.NONE);
    return pattern == null ? ALWAYS : new Condition.Like(like.term(), pattern, like.negated());
  }

  /** A row that ties with the last one on every known key may take its place. */
  private static Condition withinPage(List<Predicate.SortKey> keys, List<Object> end) {
    int known = Math.min(keys.size(), end.size());
    if (known == 0) {
      return ALWAYS;
    }
    Condition rest = before(keys.get(known - 1), end.get(known - 1), true);
    for (int i = known - 2; i >= 0; i--) {
      rest =
          new Condition.All(
              List.of(
                  before(keys.get(i), end.get(i), true),
                  new Condition.Residual(
                      new Condition.Any(List.of(before(keys.get(i), end.get(i), false), rest)))));
    }
    return rest;
  }

  private static Condition before(Predicate.SortKey key, Object end, boolean orTied) {
    Field field = key.field();
    if (end == Values.Special.NULL) {
      if (key.nullsFirst()) {
        return orTied ? new Condition.IsNull(field, false) : NEVER;
      }
      return orTied ? ALWAYS : new Condition.IsNull(field, true);
    }
    Operator operator = key.descending() ? Operator.GE : Operator.LE;
    Condition value =
        new Condition.Compare(Term.of(field), orTied ? operator : operator.strict(), end);
    return key.nullsFirst() && !field.column().notNull()
        ? new Condition.Any(List.of(value, new Condition.IsNull(field, false)))
        : value;
  }
}
