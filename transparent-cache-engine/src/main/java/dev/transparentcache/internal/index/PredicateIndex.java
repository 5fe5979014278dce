package dev.transparentcache.internal.index;

import dev.transparentcache.internal.index.JoinExpansion.Joint;
import dev.transparentcache.internal.match.Arguments;
import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.match.Conditions;
import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.rows.Sizes;
import dev.transparentcache.internal.signature.Predicate;
import dev.transparentcache.internal.signature.Template;
import dev.transparentcache.internal.tree.QTree;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The predicate signatures of one template, in a Q-Tree for each axis. */
final class PredicateIndex {
  private static final int MAX_AXES = 256;

  /** Above this many values, binding a predicate again at each check costs too much. */
  private static final int MAX_REBOUND_VALUES = 8;

  /** With its share of the tree. */
  private static final int PLACEMENT_BYTES = 110;

  private final Template template;
  private final Map<Axis, Tree> trees = new ConcurrentHashMap<>();
  private final Envelope envelope = new Envelope();

  private record Tree(Axis axis, boolean needsNoJoin, QTree<Placement> placements) {}

  PredicateIndex(Template template) {
    this.template = template;
  }

  void add(Subscriber subscriber, Predicate predicate, int firstOrdinal) {
    Arguments arguments = subscriber.arguments();
    Condition condition = Conditions.bind(predicate, arguments);
    List<Axis.Interval> intervals = Box.intervals(condition);
    Condition kept =
        intervals.size() > MAX_REBOUND_VALUES || arguments.values().length > MAX_REBOUND_VALUES
            ? condition
            : null;
    if (!template.steps().isEmpty() && !intervals.isEmpty()) {
      envelope.cover(condition);
    }
    subscriber.charge((long) PLACEMENT_BYTES * intervals.size() + (kept == null ? 0 : bytes(kept)));
    int ordinal = firstOrdinal;
    for (Axis.Interval wanted : intervals) {
      Axis.Interval interval =
          trees.size() < MAX_AXES || trees.containsKey(wanted.axis())
              ? wanted
              : new Axis.Interval(Axis.NONE, 0, 0, 0);
      Tree tree =
          trees.computeIfAbsent(
              interval.axis(), axis -> new Tree(axis, axis.needsNoJoin(), new QTree<>()));
      new Placement(subscriber, predicate, kept, tree.placements(), interval, ordinal++).enter();
    }
  }

  /** The changes describe rows. */
  void apply(List<Change> changes, Lookups lookups, Matches matches) throws SQLException {
    List<Joint> joints = new ArrayList<>();
    for (Change change : changes) {
      if (change.touches(template.reads())) {
        for (Image image : change.images()) {
          Joint joint = new Joint(change, JointTuple.of(image), false);
          if (template.steps().isEmpty() || isWorthJoining(joint)) {
            joints.add(joint);
          }
        }
      }
    }
    for (Joint joint : JoinExpansion.expand(template, joints, lookups)) {
      Matches.Reason reason = joint.widened() ? Matches.Reason.TABLE : Matches.Reason.ROW;
      trees
          .values()
          .forEach(
              tree ->
                  search(
                      tree,
                      joint,
                      placement ->
                          matches.changed(
                              placement.subscriber(), joint.change(), reason, template.table())));
    }
  }

  void forEach(Consumer<Membership> visitor) {
    trees.values().forEach(tree -> tree.placements().forEach(visitor));
  }

  boolean isEmpty() {
    for (Tree tree : trees.values()) {
      if (!tree.placements().isEmpty()) {
        return false;
      }
    }
    return true;
  }

  /** A row that no signature accepts on its own columns needs no join. */
  private boolean isWorthJoining(Joint joint) {
    if (!envelope.mayHold(joint.tuple())) {
      return false;
    }
    boolean[] accepted = {false};
    for (Tree tree : trees.values()) {
      if (tree.needsNoJoin()) {
        search(
            tree,
            joint,
            placement -> {
              accepted[0] = true;
              return false;
            });
      } else {
        accepted[0] |= !tree.placements().isEmpty();
      }
    }
    return accepted[0];
  }

  private static long bytes(Condition condition) {
    List<Condition> parts =
        condition instanceof Condition.All all
            ? all.parts()
            : condition instanceof Condition.Any any
                ? any.parts()
                : condition instanceof Condition.Residual residual
                    ? List.of(residual.condition())
                    : List.of();
    // A text constant is the bound value itself.
    return 28
        + parts.stream().mapToLong(PredicateIndex::bytes).sum()
        + (condition instanceof Condition.Compare compare && !(compare.constant() instanceof String)
            ? Sizes.of(compare.constant())
            : condition instanceof Condition.Like ? 200 : 0);
  }

  private static boolean matches(Placement placement, Joint joint) {
    return !placement.subscriber().reflects(joint.change()) && placement.mayMatch(joint.tuple());
  }

  /** Hands over each placement that the tuple matches; those for which it gets true are removed. */
  private static void search(
      Tree tree, Joint joint, java.util.function.Predicate<Placement> onMatch) {
    if (tree.placements().isEmpty()) {
      return;
    }

    tree.axis()
        .locate(
            joint.tuple(),
            new Axis.Search() {
              @Override
              public void at(long group, long from, long to) {
                tree.placements()
                    .findAndRemove(
                        group,
                        from,
                        to,
                        placement -> matches(placement, joint) && onMatch.test(placement));
              }

              @Override
              public void everywhere() {
                tree.placements()
                    .forEach(
                        placement -> {
                          if (matches(placement, joint)) {
                            var unused = onMatch.test(placement);
                          }
                        });
              }
            });
  }
}
