package dev.transparentcache.internal.computed;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The steps that turn one list of rows into another, with as few moves as there can be. */
public final class Edits {
  private Edits() {}

  /** Told of each step. Places are those in the list as the steps so far have left it. */
  public interface Steps<T> {
    void removed(int index, T row);

    void added(int index, T row);

    void moved(int from, int to, T row);

    void changed(int index, T row);
  }

  /**
   * Returns false, after no step, if it would take more than so many. Each map is in the rows'
   * order.
   */
  static <T> boolean between(
      Map<Object, T> before, Map<Object, T> after, int maxSteps, Steps<T> steps) {
    Set<Object> staying = staying(List.copyOf(before.keySet()), List.copyOf(after.keySet()));
    long count =
        before.keySet().stream().filter(id -> !after.containsKey(id)).count()
            + after.size()
            - staying.size()
            + after.keySet().stream().filter(id -> isChanged(id, before, after)).count();
    if (count > maxSteps) {
      return false;
    }
    List<Object> list = new ArrayList<>();
    before.forEach(
        (id, row) -> {
          if (after.containsKey(id)) {
            list.add(id);
          } else {
            steps.removed(list.size(), row);
          }
        });
    // Where the row before this one now is.
    int last = -1;
    for (Map.Entry<Object, T> next : after.entrySet()) {
      Object id = next.getKey();
      T old = before.get(id);
      if (staying.contains(id)) {
        last += 1 + list.subList(last + 1, list.size()).indexOf(id);
      } else if (old == null) {
        list.add(++last, id);
        steps.added(last, next.getValue());
      } else {
        int from = list.indexOf(id);
        list.remove(from);
        last += from < last ? 0 : 1;
        list.add(last, id);
        steps.moved(from, last, old);
      }
      if (isChanged(id, before, after)) {
        steps.changed(last, next.getValue());
      }
    }
    return true;
  }

  private static boolean isChanged(Object id, Map<Object, ?> before, Map<Object, ?> after) {
    return before.containsKey(id) && !Objects.deepEquals(before.get(id), after.get(id));
  }

  /** The longest run of rows that are in the same order in both. */
  private static Set<Object> staying(List<Object> before, List<Object> after) {
    Map<Object, Integer> places = new HashMap<>();
    before.forEach(id -> places.put(id, places.size()));
    // For each length, the least old place at which a run of it ends.
    List<Integer> ends = new ArrayList<>();
    int[] previous = new int[before.size()];
    for (Object id : after) {
      Integer place = places.get(id);
      if (place != null) {
        int length = -Collections.binarySearch(ends, place) - 1;
        previous[place] = length == 0 ? -1 : ends.get(length - 1);
        if (length == ends.size()) {
          ends.add(place);
        } else {
          ends.set(length, place);
        }
      }
    }
    Set<Object> staying = new HashSet<>();
    for (int place = ends.isEmpty() ? -1 : ends.get(ends.size() - 1);
        place >= 0;
        place = previous[place]) {
      staying.add(before.get(place));
    }
    return staying;
  }
}
