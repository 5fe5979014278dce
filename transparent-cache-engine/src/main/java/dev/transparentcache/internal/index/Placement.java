package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.tree.Identified;
import dev.transparentcache.internal.tree.QTree;
import org.jspecify.annotations.Nullable;

/** An interval of a predicate signature in a Q-Tree. */
final class Placement extends Membership implements Identified {
  private static final int ORDINAL_BITS = 20;

  private final QTree<Placement> tree;
  private final long group;
  private final long low;
  private final long high;
  private final int ordinal;

  Placement(
      Subscriber subscriber,
      Predicate predicate,
      @Nullable Condition bound,
      QTree<Placement> tree,
      Axis.Interval interval,
      int ordinal) {
    super(subscriber, predicate, bound);
    this.tree = tree;
    this.group = interval.group();
    this.low = interval.low();
    this.high = interval.high();
    this.ordinal = ordinal;
  }

  @Override
  public long id() {
    return subscriber().id() << ORDINAL_BITS | ordinal;
  }

  void enter() {
    subscriber().joined(this);
    tree.insert(group, low, high, this);
  }

  @Override
  void leave() {
    tree.remove(group, low, high, this);
  }
}
