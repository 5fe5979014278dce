package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.evaluation.Ordering;
import dev.transparentcache.internal.evaluation.Window;
import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.rows.ResultRows;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The rows of a result in their order. If it is cut off, it holds every row that precedes its last
 * one, and perhaps not all that tie with that.
 */
final class RowSheet extends Sheet {
  private final Ordering ordering;
  private final List<Line> lines;
  private final boolean cutOff;
  private final ResultRows rows;
  private final long bytes;

  private RowSheet(Frame frame, Ordering ordering, List<Line> all, boolean wasCutOff) {
    super(frame);
    Window window = frame.window();
    boolean overflows = window.capacity() >= 0 && all.size() > window.capacity();
    if (wasCutOff && all.size() < window.offset() + window.limit()) {
      throw new Uncacheable("more rows left its page than were kept beyond it");
    }
    this.ordering = ordering;
    this.lines = List.copyOf(overflows ? all.subList(0, window.capacity()) : all);
    this.cutOff = wasCutOff || overflows;
    this.rows = window.cut(lines);
    this.bytes = requireSmall(lines.stream().mapToLong(Line::bytes).sum());
  }

  static RowSheet from(Frame frame, Found basis) {
    return new RowSheet(
        frame,
        ordering(frame, basis::isComparable),
        basis.lines(),
        basis.lines().size() == frame.capacity());
  }

  static RowSheet of(Frame frame, List<?> contents) {
    return new RowSheet(
        frame,
        ordering(frame, ((List<?>) contents.get(0))::contains),
        SheetContents.lines(contents.get(1)),
        (Boolean) contents.get(2));
  }

  private static Ordering ordering(
      Frame frame, java.util.function.Predicate<Integer> comparableNotes) {
    return new Ordering(
        frame.outline().order().stream()
            .map(
                sort -> {
                  int note = frame.recipe().noteOf(sort.key());
                  return new Ordering.Key(note, sort, comparableNotes.test(note));
                })
            .toList());
  }

  @Override
  public List<Object> contents() {
    return List.of(
        ordering.keys().stream().filter(Ordering.Key::comparable).map(Ordering.Key::place).toList(),
        SheetContents.ofLines(lines),
        cutOff);
  }

  @Override
  public ResultRows rows() {
    return rows;
  }

  @Override
  public Sheet patched(List<Change> changes) {
    if (frame().recipe().form() != Recipe.Form.ROWS) {
      throw new Inexact("PostgreSQL must compute its groups");
    }
    return with(new RowPatch(this).apply(changes));
  }

  @Override
  public long bytes() {
    return bytes;
  }

  @Override
  public List<Object> horizon() {
    return !cutOff
        ? List.of()
        : ordering.keys().stream()
            .takeWhile(key -> key.comparable() && key.sort().key().column() != null)
            .map(key -> last().get(key.place()))
            .takeWhile(value -> value != Values.Special.UNKNOWN)
            .toList();
  }

  @Override
  List<Line> lines() {
    return lines;
  }

  /**
   * A row whose notes are as before has not moved, and keeps its place among those that it ties
   * with.
   */
  @Override
  Sheet merged(Found residual, java.util.function.Predicate<List<Object>> slice, boolean ordered) {
    Map<List<Object>, Deque<Line>> unplaced = new HashMap<>();
    for (Line line : residual.lines()) {
      if (!line.notes().contains(Values.Special.UNKNOWN)) {
        unplaced.computeIfAbsent(line.notes(), notes -> new ArrayDeque<>()).add(line);
      }
    }
    List<Line> merged = new ArrayList<>();
    Set<Line> unmoved = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Line line : lines) {
      if (!slice.test(line.notesAt(frame().basis().anchorNotes()))) {
        merged.add(line);
      } else {
        Line again = unplaced.getOrDefault(line.notes(), new ArrayDeque<>()).poll();
        if (again != null) {
          merged.add(again);
          unmoved.add(again);
        }
      }
    }
    if (ordered) {
      return with(interleave(merged, unmoved, residual.lines()));
    }
    for (Line line : residual.lines()) {
      if (!unmoved.contains(line) && compareToEnd(line.notes()) <= 0) {
        ordering.insert(merged, line);
      }
    }
    return with(merged);
  }

  Ordering ordering() {
    return ordering;
  }

  /**
   * Negative for a row that it must hold, zero for one that it may, and positive for one that it
   * must not.
   */
  int compareToEnd(List<Object> notes) {
    return cutOff ? ordering.compare(notes, last()) : -1;
  }

  /** Behind the last row that has not moved, rows that were never read may come first. */
  private List<Line> interleave(List<Line> kept, Set<Line> unmoved, List<Line> inOrder) {
    List<Line> merged = new ArrayList<>();
    int taken = 0;
    for (Line line : inOrder) {
      if (unmoved.contains(line)) {
        merged.add(kept.get(taken++));
      } else if (!cutOff || taken < kept.size()) {
        merged.add(line);
      }
    }
    return merged;
  }

  private List<Object> last() {
    return lines.get(lines.size() - 1).notes();
  }

  private RowSheet with(List<Line> changed) {
    return new RowSheet(frame(), ordering, changed, cutOff);
  }
}
