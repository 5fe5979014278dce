package dev.transparentcache.internal.index;

import dev.transparentcache.internal.match.Condition;
import dev.transparentcache.internal.match.Conditions;
import dev.transparentcache.internal.match.JointTuple;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.postgres.IndexKeys;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.TableWatch;
import dev.transparentcache.internal.signature.Template;
import java.util.List;
import java.util.Set;

/**
 * A query signature for one occurrence of a table.
 *
 * @param keys those of each range of a bloom signature; empty for a predicate signature
 */
public record Signature(TableWatch watch, List<IndexKeys.Keys> keys) {

  /**
   * Collects the changes that may affect the subscriber, judged without the database: joined rows
   * may be any, and so may the neighbours of a row that moved.
   *
   * @return false if one is not known row by row, or may have outdated the signature itself
   */
  public boolean collect(Subscriber subscriber, List<Change> changes, Set<Change> found) {
    Template template = watch.template();
    IndexRange range = watch.range();
    Condition condition = null;
    for (Change change : changes) {
      if (subscriber.reflects(change)) {
        continue;
      }
      if (!change.describesRowOf(template.table())
          || (range != null
              && !keys.isEmpty()
              && change.touches(BloomIndex.placingColumns(template.table(), range)))) {
        return false;
      }
      if (change.touches(template.reads())) {
        condition =
            condition != null
                ? condition
                : Conditions.bind(watch.predicate(), subscriber.arguments());
        for (Image image : change.images()) {
          if (condition.mayMatch(JointTuple.of(image))) {
            found.add(change);
          }
        }
      }
    }
    return true;
  }
}
