package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.signature.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Bounds on a changed row's own columns that hold for every signature a template has had. A row
 * outside them needs no join, also where the trees are keyed on a joined table's columns.
 *
 * <p>It only grows, and does so before a signature enters a tree. A drain that reads it too early
 * is thus like one that searches the tree too early.
 */
final class Envelope {
  /** Each is a {@code >=} or a {@code <=}. Null until the first signature. */
  private volatile @Nullable List<Condition.Compare> bounds;

  synchronized void cover(Condition condition) {
    List<Condition.Compare> added = new ArrayList<>();
    collect(condition, added);
    List<Condition.Compare> known = bounds;
    bounds =
        known == null
            ? added
            : known.stream().flatMap(bound -> loosened(bound, added).stream()).toList();
  }

  boolean mayHold(JointTuple changedRow) {
    List<Condition.Compare> known = bounds;
    return known != null && known.stream().allMatch(bound -> bound.mayMatch(changedRow));
  }

  /** Empty if the others leave that side of the column open. */
  private static Optional<Condition.Compare> loosened(
      Condition.Compare bound, List<Condition.Compare> others) {
    return others.stream()
        .filter(other -> other.operator() == bound.operator() && other.term().equals(bound.term()))
        .findFirst()
        .map(
            other ->
                bound.operator().holds(Values.compare(other.constant(), bound.constant()))
                    ? bound
                    : other);
  }

  private static void collect(Condition condition, List<Condition.Compare> bounds) {
    if (condition instanceof Condition.All all) {
      all.parts().forEach(part -> collect(part, bounds));
    } else if (condition instanceof Condition.Compare compare
        && compare.term().field().source() == 0) {
      for (Operator side : List.of(Operator.GE, Operator.LE)) {
        if (compare.operator() == Operator.EQ || compare.operator().strict() == side.strict()) {
          bounds.add(new Condition.Compare(compare.term(), side, compare.constant()));
        }
      }
    }
  }
}
