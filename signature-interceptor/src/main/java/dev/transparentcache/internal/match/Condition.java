package dev.transparentcache.internal.match;

import dev.transparentcache.internal.match.Values.Special;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Term;
import java.util.List;

/** A predicate signature: a predicate with the values of one execution in it. */
public sealed interface Condition {

  /** False only if no row with these images satisfies the predicate. */
  boolean mayMatch(JointTuple tuple);

  record All(List<Condition> parts) implements Condition {
    @Override
    public boolean mayMatch(JointTuple tuple) {
      for (Condition part : parts) {
        if (!part.mayMatch(tuple)) {
          return false;
        }
      }
      return true;
    }
  }

  record Any(List<Condition> parts) implements Condition {
    @Override
    public boolean mayMatch(JointTuple tuple) {
      for (Condition part : parts) {
        if (part.mayMatch(tuple)) {
          return true;
        }
      }
      return false;
    }
  }

  record Compare(Term term, Operator operator, Object constant) implements Condition {
    @Override
    public boolean mayMatch(JointTuple tuple) {
      Object value = tuple.value(term);
      return value instanceof Special
          ? value == Special.UNKNOWN
          : operator.holds(Values.compare(value, constant));
    }
  }

  record CompareFields(Field left, Operator operator, Field right) implements Condition {
    @Override
    public boolean mayMatch(JointTuple tuple) {
      Object a = tuple.value(left);
      Object b = tuple.value(right);
      return a != Special.NULL
          && b != Special.NULL
          && (a == Special.UNKNOWN || b == Special.UNKNOWN || operator.holds(Values.compare(a, b)));
    }
  }

  record IsNull(Field field, boolean negated) implements Condition {
    @Override
    public boolean mayMatch(JointTuple tuple) {
      String text = tuple.text(field);
      return Image.UNKNOWN.equals(text) || (text == null) != negated;
    }
  }

  record Like(Term term, LikePattern pattern, boolean negated) implements Condition {
    @Override
    public boolean mayMatch(JointTuple tuple) {
      Object value = tuple.value(term);
      if (!(value instanceof String text)) {
        return value == Special.UNKNOWN;
      }
      boolean lengthBlurred = term.fold() != Term.Fold.NONE && text.indexOf(Values.FOREIGN) >= 0;
      return (lengthBlurred && pattern.countsCharacters()) || pattern.matches(text) != negated;
    }

    /** Whether every match contains some text that is known. */
    public boolean isIndexable() {
      return !pattern.infix().isEmpty();
    }
  }

  /** Checked like its content, but not worth a place in an index. */
  record Residual(Condition condition) implements Condition {
    @Override
    public boolean mayMatch(JointTuple tuple) {
      return condition.mayMatch(tuple);
    }
  }
}
