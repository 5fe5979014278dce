package dev.transparentcache.internal.groups;

import dev.transparentcache.internal.rows.ResultRows;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The rows that one select has lately brought a session from the database. */
final class Observation<S> {
  private static final int MAX_ROWS = Member.MAX_ROWS;
  private static final int MAX_KEY_LENGTH = 64;

  final Groups.Root root;
  final Leads<S> leads;

  private final List<ResultRows> results = new ArrayList<>();
  private final Set<Leads.Lead<S>> sighted = new HashSet<>();
  private int rows;

  /** For each slot that has keys, how many rows have each. */
  private final Map<KeyType, Map<Integer, Map<Object, Integer>>> counts =
      new EnumMap<>(KeyType.class);

  Observation(Groups.Root root, Leads<S> leads) {
    this.root = root;
    this.leads = leads;
    leads.beginObservation();
  }

  boolean isFull() {
    return rows >= MAX_ROWS;
  }

  void add(ResultRows result) {
    ResultRows keys = keysOf(result);
    results.add(keys);
    rows += keys.count();
    leads.noteOffered(keys.count());
    counts.forEach((type, bySlot) -> count(keys, type, bySlot));
  }

  /** The slots in which some row has the key. */
  List<Integer> slotsWith(KeyType type, Object key) {
    List<Integer> slots = new ArrayList<>(0);
    countsOf(type)
        .forEach(
            (slot, byKey) -> {
              if (byKey.containsKey(key)) {
                slots.add(slot);
              }
            });
    return slots;
  }

  /** A row without a key needs no load, and speaks neither for the lead nor against it. */
  void credit(int slot, Follower<S> follower, Object key, boolean missed) {
    root.plan().sharing().leading().paidOff();
    Leads.Lead<S> lead = leads.findOrAdd(slot, follower, rows);
    if (lead != null) {
      Map<Object, Integer> byKey = Objects.requireNonNull(countsOf(follower.keyType()).get(slot));
      boolean first = sighted.add(lead);
      int keyless = first ? rows - byKey.values().stream().mapToInt(Integer::intValue).sum() : 0;
      leads.noteFollowed(lead, byKey.getOrDefault(key, 0) + keyless, first);
      if (missed) {
        lead.warm = false;
      }
    }
  }

  /** They are counted only once a load has come. */
  private Map<Integer, Map<Object, Integer>> countsOf(KeyType type) {
    return counts.computeIfAbsent(
        type,
        any -> {
          Map<Integer, Map<Object, Integer>> bySlot = new TreeMap<>();
          results.forEach(result -> count(result, type, bySlot));
          return bySlot;
        });
  }

  /** A session holds on to these, outside any bound on the cache's memory. */
  private ResultRows keysOf(ResultRows result) {
    int width = root.reading().slots().size();
    int count = Math.min(result.count(), MAX_ROWS);
    @Nullable Object[] cells = new Object[width * count];
    for (int i = 0; i < cells.length; i++) {
      Object cell = result.cell(i / width, i % width);
      boolean isKey =
          cell instanceof String text
              ? text.length() <= MAX_KEY_LENGTH
              : KeyType.ofValue(cell) != null;
      cells[i] = isKey ? cell : null;
    }
    return new ResultRows(cells, count);
  }

  private void count(ResultRows result, KeyType type, Map<Integer, Map<Object, Integer>> bySlot) {
    for (int slot = 0; slot < root.reading().slots().size(); slot++) {
      for (int row = 0; row < result.count(); row++) {
        Object cell = result.cell(row, slot);
        if (cell != null && !type.isOf(cell)) {
          break;
        } else if (cell != null) {
          bySlot.computeIfAbsent(slot, any -> new HashMap<>()).merge(cell, 1, Integer::sum);
        }
      }
    }
  }
}
