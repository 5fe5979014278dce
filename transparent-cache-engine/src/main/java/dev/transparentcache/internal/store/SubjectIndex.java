package dev.transparentcache.internal.store;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The entries of loads, by what the eviction API calls them. */
final class SubjectIndex {
  /** Each set is guarded by the map's lock for its key. */
  private final Map<Subject, Set<StoredEntry>> entries = new ConcurrentHashMap<>();

  /** Nearly every subject has one entry, which needs no table of its own. */
  void add(Subject subject, StoredEntry entry) {
    entries.compute(
        subject,
        (key, known) -> {
          if (known == null) {
            return Set.of(entry);
          }
          Set<StoredEntry> grown = known instanceof HashSet ? known : new HashSet<>(known);
          grown.add(entry);
          return grown;
        });
  }

  void remove(Subject subject, StoredEntry entry) {
    entries.computeIfPresent(
        subject,
        (key, known) -> {
          if (known.contains(entry)) {
            if (known.size() == 1) {
              return null;
            }
            known.remove(entry);
          }
          return known;
        });
  }

  List<StoredEntry> find(Subject subject) {
    List<StoredEntry> found = new ArrayList<>();
    entries.computeIfPresent(
        subject,
        (key, known) -> {
          found.addAll(known);
          return known;
        });
    return found;
  }
}
