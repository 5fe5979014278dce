package dev.transparentcache.internal.index;

import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.signature.IndexRange;
import dev.transparentcache.internal.signature.TableWatch;
import dev.transparentcache.internal.signature.Template;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** All signatures of one template. */
final class TemplateIndex {
  private final Template template;
  private final PredicateIndex predicates;
  private final Map<List<Object>, BloomIndex> blooms = new ConcurrentHashMap<>();
  private volatile boolean retired;

  TemplateIndex(Template template) {
    this.template = template;
    this.predicates = new PredicateIndex(template);
  }

  Template template() {
    return template;
  }

  /** Returns false if drains no longer look here. */
  boolean add(Subscriber subscriber, Signature signature, int firstOrdinal) {
    TableWatch watch = signature.watch();
    IndexRange range = watch.range();
    if (range == null || signature.keys().isEmpty()) {
      predicates.add(subscriber, watch.predicate(), firstOrdinal);
    } else {
      BloomIndex bloom =
          blooms.computeIfAbsent(
              List.of(range.index().oid(), range.columns().size()),
              key -> new BloomIndex(template, range));
      signature.keys().forEach(keys -> bloom.add(subscriber, watch.predicate(), keys));
    }
    return !retired;
  }

  void apply(List<Change> changes, Lookups lookups, Matches matches) throws SQLException {
    if (isEmpty()) {
      return;
    }
    List<Change> rows = new ArrayList<>(changes.size());
    Map<Long, Change> wholeTable = new HashMap<>();
    for (Change change : changes) {
      if (change.describesRowOf(template.table())) {
        rows.add(change);
      } else {
        wholeTable.putIfAbsent(change.xid(), change);
      }
    }
    if (!wholeTable.isEmpty()) {
      forEach(
          membership -> {
            if (!wholeTable.values().stream().allMatch(membership.subscriber()::reflects)) {
              matches.matched(membership.subscriber(), Matches.Reason.TABLE, template.table());
            }
          });
    }
    predicates.apply(rows, lookups, matches);
    for (BloomIndex bloom : blooms.values()) {
      bloom.apply(rows, lookups, matches);
    }
  }

  void retire() {
    retired = true;
  }

  void forEach(Consumer<Membership> visitor) {
    predicates.forEach(visitor);
    blooms.values().forEach(bloom -> bloom.forEach(visitor));
  }

  boolean isEmpty() {
    return predicates.isEmpty()
        && (blooms.isEmpty() || blooms.values().stream().allMatch(BloomIndex::isEmpty));
  }
}
