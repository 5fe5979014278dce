package dev.transparentcache.internal.index;

import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.signature.Template;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The query signatures of all cached results, by table and template. */
public final class SignatureIndex {
  /** Leaves each signature of a subscriber room to number its placements. */
  private static final int ORDINALS_PER_SIGNATURE = 1 << 13;

  private final Map<Long, Map<Template, TemplateIndex>> tables = new ConcurrentHashMap<>();
  private final int maxTemplates;
  private final Supplier<Matches> passes;

  /** Guarded by this. */
  private int templateCount;

  /** Each flush or loss of a template reports to a listener of its own from the supplier. */
  public SignatureIndex(int maxTemplates, Supplier<Matches> passes) {
    this.passes = passes;
    this.maxTemplates = maxTemplates;
  }

  /** Returns false if drains might not find the subscriber; it must then leave again. */
  public boolean add(Subscriber subscriber, List<Signature> signatures) {
    subscriber.watchBy(signatures);
    for (int i = 0; i < signatures.size(); i++) {
      Signature signature = signatures.get(i);
      if (!indexOf(signature.watch().template())
          .add(subscriber, signature, i * ORDINALS_PER_SIGNATURE)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Reports what the changes, by table, may have touched. The link answers joins and neighbours.
   */
  public void apply(
      Map<Long, List<Change>> changes, Link link, Cursor since, Partners partners, Matches matches)
      throws SQLException {
    partners.forget(changes);
    Lookups lookups = new Lookups(link, since, partners);
    try {
      for (Map.Entry<Long, List<Change>> table : changes.entrySet()) {
        for (TemplateIndex index : tables.getOrDefault(table.getKey(), Map.of()).values()) {
          index.apply(table.getValue(), lookups, matches);
        }
      }
    } finally {
      matches.finish();
    }
  }

  public void flush() {
    all().forEach(index -> reportAll(index, Matches.Reason.FLUSH));
  }

  /** Ends the subscribers that watch one table. */
  public void flush(long table) {
    tables
        .getOrDefault(table, Map.of())
        .values()
        .forEach(index -> reportAll(index, Matches.Reason.FLUSH));
  }

  /** Forgets the templates of table definitions that no longer hold. */
  public void dropOutdated() {
    all()
        .filter(
            index ->
                !index.template().table().isCurrent()
                    || index.template().steps().stream()
                        .anyMatch(step -> !step.table().isCurrent()))
        .toList()
        .forEach(this::retire);
  }

  /** The number of places in all trees. */
  public long size() {
    LongAdder places = new LongAdder();
    all().forEach(index -> index.forEach(membership -> places.increment()));
    return places.sum();
  }

  private TemplateIndex indexOf(Template template) {
    TemplateIndex known = tables.getOrDefault(template.table().oid(), Map.of()).get(template);
    return known != null ? known : create(template);
  }

  private synchronized TemplateIndex create(Template template) {
    if (templateCount >= maxTemplates) {
      List<TemplateIndex> unused = all().filter(TemplateIndex::isEmpty).toList();
      (unused.isEmpty()
              ? all().skip(ThreadLocalRandom.current().nextInt(templateCount)).limit(1).toList()
              : unused)
          .forEach(this::retire);
    }
    return tables
        .computeIfAbsent(template.table().oid(), oid -> new ConcurrentHashMap<>())
        .computeIfAbsent(
            template,
            absent -> {
              templateCount++;
              return new TemplateIndex(template);
            });
  }

  /**
   * In this order: a fill sees the flag or is reported, and drains look here until all are dead.
   */
  private synchronized void retire(TemplateIndex index) {
    index.retire();
    reportAll(index, Matches.Reason.CAPACITY);
    tables.computeIfPresent(
        index.template().table().oid(),
        (oid, templates) -> {
          templateCount -= templates.remove(index.template(), index) ? 1 : 0;
          return templates.isEmpty() ? null : templates;
        });
  }

  private void reportAll(TemplateIndex index, Matches.Reason reason) {
    Matches matches = passes.get();
    index.forEach(membership -> matches.matched(membership.subscriber(), reason, null));
    matches.finish();
  }

  private Stream<TemplateIndex> all() {
    return tables.values().stream().flatMap(templates -> templates.values().stream());
  }
}
