package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.signature.Operator;
import dev.transparentcache.internal.signature.Term;
import dev.transparentcache.internal.tree.HilbertCurve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A conjunction of comparisons that an index can use. A condition implies one of its boxes. */
final class Box {
  private static final int MAX_BOXES = 1024;

  /** Past this, a further list multiplies boxes by more than it can save. */
  private static final int MAX_COMBINATIONS = 32;

  private static final int MAX_SKIPPED_BYTES = 64;
  private static final int MAX_CELLS_ACROSS = 4;

  private static final Comparator<Term> CANONICAL =
      Comparator.<Term>comparingInt(term -> term.field().source())
          .thenComparingInt(term -> term.field().column().number())
          .thenComparing(Term::fold);

  /** Any order would do for correctness; this one lets queries share trees. */
  private final SortedMap<Term, Object> equalities = new TreeMap<>(CANONICAL);

  private final List<Condition.Compare> bounds = new ArrayList<>(2);
  private Condition.@Nullable Like like;

  private Box() {}

  /** Intervals such that every tuple that may match the condition is located in one of them. */
  static List<Axis.Interval> intervals(Condition condition) {
    List<Axis.Interval> intervals = new ArrayList<>(1);
    of(condition).forEach(box -> box.addIntervals(intervals));
    return intervals;
  }

  private static List<Box> of(Condition condition) {
    if (condition instanceof Condition.Any any) {
      List<Box> boxes = any.parts().stream().flatMap(part -> of(part).stream()).toList();
      return boxes.size() > MAX_BOXES || boxes.stream().anyMatch(Box::isUnconfined)
          ? List.of(new Box())
          : boxes;
    } else if (condition instanceof Condition.All all) {
      return product(all.parts());
    }
    Box box = new Box();
    if (condition instanceof Condition.Compare compare && compare.operator() == Operator.EQ) {
      box.equalities.put(compare.term(), compare.constant());
    } else if (condition instanceof Condition.Compare compare && compare.operator().orders()) {
      box.bounds.add(compare);
    } else if (condition instanceof Condition.IsNull isNull && !isNull.negated()) {
      box.equalities.put(Term.of(isNull.field()), Values.Special.NULL);
    } else if (condition instanceof Condition.Like pattern
        && !pattern.negated()
        && pattern.isIndexable()) {
      box.like = pattern;
    }
    return List.of(box);
  }

  /** The longest list is taken to be the most selective, so it goes first and always fits. */
  private static List<Box> product(List<Condition> parts) {
    List<List<Box>> factors = new ArrayList<>(parts.size());
    parts.forEach(part -> factors.add(of(part)));
    factors.sort(Comparator.comparingInt(factor -> -factor.size()));
    List<Box> boxes = List.of(new Box());
    for (List<Box> factor : factors) {
      if (boxes.size() == 1
          || factor.size() <= 1
          || boxes.size() * factor.size() <= MAX_COMBINATIONS) {
        List<Box> combined = new ArrayList<>();
        boxes.forEach(box -> factor.forEach(other -> combined.add(box.and(other))));
        boxes = combined;
      }
    }
    return boxes;
  }

  private Box and(Box other) {
    Box both = new Box();
    for (Box box : List.of(this, other)) {
      both.equalities.putAll(box.equalities);
      both.bounds.addAll(box.bounds);
      if (box.like != null
          && (both.like == null
              || box.like.pattern().infix().length() > both.like.pattern().infix().length())) {
        both.like = box.like;
      }
    }
    return both;
  }

  private boolean isUnconfined() {
    return equalities.isEmpty() && bounds.isEmpty() && like == null;
  }

  /**
   * All equalities make the group. The line takes two closed ranges, or one, or text, or a half.
   */
  private void addIntervals(List<Axis.Interval> intervals) {
    List<Term> terms = List.copyOf(equalities.keySet());
    long group = 0;
    for (Object value : equalities.values()) {
      group = Keys.hash(group, value);
    }
    List<Term> ranged =
        bounds.isEmpty()
            ? List.of()
            : bounds.stream().map(Condition.Compare::term).distinct().toList();
    List<Term> closed =
        ranged.isEmpty()
            ? ranged
            : ranged.stream()
                .filter(
                    term -> bound(term, Operator.GT) != null && bound(term, Operator.LT) != null)
                .toList();
    if (closed.size() > 1) {
      addPlane(terms, group, closed.get(0), closed.get(1), intervals);
    } else if (like != null && closed.isEmpty()) {
      intervals.add(pattern(terms, group, like));
    } else if (!ranged.isEmpty()) {
      Axis.Interval range = range(terms, group, (closed.isEmpty() ? ranged : closed).get(0));
      if (range.low() <= range.high()) {
        intervals.add(range);
      }
    } else {
      intervals.add(new Axis.Interval(new Axis(terms, new Axis.Point()), group, 0, 0));
    }
  }

  /** The tightest lower (GT) or upper (LT) bound. */
  private @Nullable Object bound(Term term, Operator side) {
    Object tightest = null;
    for (Condition.Compare compare : bounds) {
      if (compare.operator().strict() == side
          && compare.term().equals(term)
          && (tightest == null || side.holds(Values.compare(compare.constant(), tightest)))) {
        tightest = compare.constant();
      }
    }
    return tightest;
  }

  private long key(Term term, Operator side) {
    Object bound = bound(term, side);
    return bound != null
        ? Keys.order(bound)
        : side == Operator.GT ? Long.MIN_VALUE : Long.MAX_VALUE;
  }

  private Axis.Interval range(List<Term> terms, long group, Term term) {
    if (bound(term, Operator.GT) instanceof String low
        && bound(term, Operator.LT) instanceof String high) {
      return textRange(terms, group, term, Keys.bytes(low), Keys.bytes(high), 0);
    }
    return new Axis.Interval(
        new Axis(terms, new Axis.Range(term, 0)),
        group,
        key(term, Operator.GT),
        key(term, Operator.LT));
  }

  private static Axis.Interval pattern(List<Term> terms, long group, Condition.Like like) {
    String prefix = like.pattern().prefix();
    String infix = like.pattern().infix();
    if (prefix.length() >= Math.min(infix.length(), 3)) {
      return textRange(terms, group, like.term(), Keys.bytes(prefix), Keys.bytes(prefix), 0xFF);
    }
    return new Axis.Interval(
        new Axis(terms, new Axis.Infix(like.term())),
        group,
        Keys.window(Keys.bytes(infix), 0, 0),
        Keys.window(Keys.bytes(infix), 0, 0xFF));
  }

  /** Every text between two others starts with what they have in common. */
  private static Axis.Interval textRange(
      List<Term> terms, long group, Term term, byte[] low, byte[] high, int padding) {
    int mismatch = Arrays.mismatch(low, high);
    int skipped =
        Math.min(
            MAX_SKIPPED_BYTES, (mismatch < 0 ? low.length : mismatch) / Keys.WINDOW * Keys.WINDOW);
    return new Axis.Interval(
        new Axis(terms, new Axis.Range(term, skipped)),
        Keys.hash(group, low, skipped),
        Keys.window(low, skipped, 0),
        Keys.window(high, skipped, padding));
  }

  private void addPlane(
      List<Term> terms, long group, Term x, Term y, List<Axis.Interval> intervals) {
    long left = key(x, Operator.GT);
    long right = key(x, Operator.LT);
    long bottom = key(y, Operator.GT);
    long top = key(y, Operator.LT);
    if (left > right || bottom > top) {
      return;
    }
    int xShift = shift(left, right);
    int yShift = shift(bottom, top);
    Axis axis = new Axis(terms, new Axis.Plane(x, xShift, y, yShift));
    long[] cover =
        HilbertCurve.cover(
            (int) (left >> xShift),
            (int) ((right >> xShift) - (left >> xShift)) + 1,
            (int) (bottom >> yShift),
            (int) ((top >> yShift) - (bottom >> yShift)) + 1);
    for (int i = 0; i < cover.length; i += 2) {
      intervals.add(new Axis.Interval(axis, group, cover[i], cover[i + 1]));
    }
  }

  /** In steps of two bits, which keeps the number of grids small. */
  private static int shift(long low, long high) {
    int shift = 0;
    while (Long.compareUnsigned((high >> shift) - (low >> shift), MAX_CELLS_ACROSS) >= 0) {
      shift += 2;
    }
    return shift;
  }
}
