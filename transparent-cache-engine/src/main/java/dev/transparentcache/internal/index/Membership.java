package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.match.Conditions;
import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.signature.Predicate;
import org.jspecify.annotations.Nullable;

/** One place of a subscriber in one tree. A subscriber's memberships form a linked list. */
abstract class Membership {
  private final Subscriber subscriber;
  private final Predicate predicate;
  private final @Nullable Membership next;

  /** Kept only where binding it again at each check would cost more than the memory. */
  private final @Nullable Condition bound;

  Membership(Subscriber subscriber, Predicate predicate, @Nullable Condition bound) {
    this.subscriber = subscriber;
    this.predicate = predicate;
    this.bound = bound;
    this.next = subscriber.memberships();
  }

  final Subscriber subscriber() {
    return subscriber;
  }

  final @Nullable Membership next() {
    return next;
  }

  final boolean mayMatch(JointTuple tuple) {
    return (bound != null ? bound : Conditions.bind(predicate, subscriber.arguments()))
        .mayMatch(tuple);
  }

  abstract void leave();
}
