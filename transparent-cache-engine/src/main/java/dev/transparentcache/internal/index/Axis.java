package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.match.Values.Special;
import dev.transparentcache.internal.signature.Term;
import dev.transparentcache.internal.tree.HilbertCurve;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What one Q-Tree is keyed on. The values of the equalities are hashed into a group, and within the
 * group lie intervals on a line.
 */
record Axis(List<Term> equalities, Line line) {
  /** For signatures that no column confines. Every change checks them all. */
  static final Axis NONE = new Axis(List.of(), new Point());

  sealed interface Line {}

  record Point() implements Line {}

  /** For text, the first {@code skipped} bytes are part of the group and the next eight the key. */
  record Range(Term term, int skipped) implements Line {}

  /** Each suffix of the text is looked up. */
  record Infix(Term term) implements Line {}

  /** A Hilbert curve through a grid whose cells are about as large as the indexed rectangles. */
  record Plane(Term x, int xShift, Term y, int yShift) implements Line {}

  record Interval(Axis axis, long group, long low, long high) {}

  /** Receives the places of a tuple. */
  interface Search {
    void at(long group, long from, long to);

    void everywhere();
  }

  /** Whether the changed row alone says where to look. */
  boolean needsNoJoin() {
    Stream<Term> onLine =
        line instanceof Range range
            ? Stream.of(range.term())
            : line instanceof Infix infix
                ? Stream.of(infix.term())
                : line instanceof Plane plane ? Stream.of(plane.x(), plane.y()) : Stream.empty();
    return Stream.concat(equalities.stream(), onLine).allMatch(term -> term.field().source() == 0);
  }

  /** Reports places such that every interval whose signature the tuple may satisfy covers one. */
  void locate(JointTuple tuple, Search search) {
    long group = 0;
    for (Term term : equalities) {
      Object value = tuple.value(term);
      if (value == Special.UNKNOWN) {
        search.everywhere();
        return;
      }
      group = Keys.hash(group, value);
    }
    if (line instanceof Range range) {
      locateInRange(tuple.value(range.term()), range.skipped(), group, search);
    } else if (line instanceof Infix infix) {
      locateSuffixes(tuple.value(infix.term()), group, search);
    } else if (line instanceof Plane plane) {
      Object x = tuple.value(plane.x());
      Object y = tuple.value(plane.y());
      if (x == Special.UNKNOWN || y == Special.UNKNOWN) {
        search.at(group, Long.MIN_VALUE, Long.MAX_VALUE);
      } else if (x != Special.NULL && y != Special.NULL) {
        long cell =
            HilbertCurve.index(
                (int) (Keys.order(x) >> plane.xShift()), (int) (Keys.order(y) >> plane.yShift()));
        search.at(group, cell, cell);
      }
    } else {
      search.at(group, 0, 0);
    }
  }

  private static void locateInRange(Object value, int skipped, long group, Search search) {
    if (value == Special.UNKNOWN) {
      if (skipped == 0) {
        search.at(group, Long.MIN_VALUE, Long.MAX_VALUE);
      } else {
        search.everywhere();
      }
    } else if (value instanceof String text) {
      byte[] bytes = Keys.bytes(text);
      if (bytes.length >= skipped) {
        long key = Keys.window(bytes, skipped, 0);
        search.at(Keys.hash(group, bytes, skipped), key, key);
      }
    } else if (value != Special.NULL) {
      search.at(group, Keys.order(value), Keys.order(value));
    }
  }

  /** Triggers leave out long values, which bounds the number of suffixes. */
  private static void locateSuffixes(Object value, long group, Search search) {
    if (value == Special.UNKNOWN) {
      search.at(group, Long.MIN_VALUE, Long.MAX_VALUE);
    } else if (value instanceof String text) {
      byte[] bytes = Keys.bytes(text);
      IntStream.range(0, bytes.length)
          .mapToLong(offset -> Keys.window(bytes, offset, 0))
          .distinct()
          .forEach(key -> search.at(group, key, key));
    }
  }
}
