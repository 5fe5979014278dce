package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.rows.DriverCells;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Works changes into a {@link RowSheet} from their images alone, or throws {@link Inexact}.
 *
 * <p>Only the changes that matched are known. So a row's versions may have gaps, but only between
 * two that are both outside the sheet.
 */
final class RowPatch {
  private final RowSheet sheet;
  private final Frame frame;
  private final List<Line> lines;

  /** What the sheet has of one version of a row: its notes, and the text in some slots. */
  private record Seen(List<Object> notes, List<@Nullable String> texts) {}

  RowPatch(RowSheet sheet) {
    this.sheet = sheet;
    this.frame = sheet.frame();
    this.lines = new ArrayList<>(sheet.lines());
  }

  List<Line> apply(List<Change> changes) {
    for (int table = 0; table < frame.outline().tables().size(); table++) {
      TableRole role = frame.basis().role(table);
      List<Change> own = changes.stream().filter(role::isTouchedBy).toList();
      if (frame.basis().isBag()) {
        applyToBag(role, own);
      } else {
        role.byKey(own).forEach((key, ofRow) -> applyToRow(role, key, ofRow));
      }
    }
    return lines;
  }

  private void applyToRow(TableRole role, List<Object> key, List<Change> changes) {
    int[] places =
        IntStream.range(0, lines.size()).filter(i -> role.isKeyOf(key, lines.get(i))).toArray();
    boolean keepsPartners = role.keepPartners(changes, frame.evaluator());
    if (keepsPartners && !role.isMovedBy(changes)) {
      if (places.length > 0) {
        update(places, role.slotsTouchedBy(changes, frame), changes);
      }
    } else if (!role.isOptional()
        && changes.stream()
            .map(Change::after)
            .noneMatch(row -> row != null && role.keyOf(row).equals(key) && mayBeIn(role, row))) {
      lines.removeIf(line -> role.isKeyOf(key, line));
    } else if (frame.outline().tables().size() == 1) {
      move(
          role,
          places,
          changes,
          row -> role.keyOf(row).equals(key) && isIn(role, row),
          this::notes);
    } else if (keepsPartners && role.sorts() && places.length == 1) {
      moveWithPartners(role, places, changes);
    } else {
      throw Inexact.needsJoin();
    }
  }

  private void update(int[] places, int[] slots, List<Change> changes) {
    requireLogged(changes, slots, row -> true);
    Net<Seen> net = new Net<>(changes, row -> new Seen(List.of(), texts(row, slots)));
    Seen before = atMostOne(net.removed());
    Seen after = atMostOne(net.added());
    if (before != null && after != null) {
      for (int place : places) {
        Line line = lines.get(place);
        requireStored(line, slots, before);
        lines.set(place, line.with(cells(line.cells(), slots, after), slots));
      }
    }
  }

  /** While the row was beyond the sheet's end, its partners may have changed unheard. */
  private void moveWithPartners(TableRole role, int[] places, List<Change> changes) {
    Line stored = lines.get(places[0]);
    Function<Image, List<Object>> notes = row -> role.notesWith(row, stored, frame);
    if (changes.stream()
        .flatMap(change -> change.images().stream())
        .anyMatch(row -> sheet.compareToEnd(notes.apply(row)) > 0)) {
      throw Inexact.needsJoin();
    }
    move(role, places, changes, row -> true, notes);
  }

  /** A row enters, moves or leaves. The test says which of its versions belong in the sheet. */
  private void move(
      TableRole role,
      int[] places,
      List<Change> changes,
      java.util.function.Predicate<Image> counts,
      Function<Image, List<Object>> notes) {
    boolean stays =
        places.length == 1
            && changes.stream()
                .allMatch(
                    change ->
                        change.changed() != null && change.images().stream().allMatch(counts));
    int[] slots = stays ? role.slotsTouchedBy(changes, frame) : allSlots();
    requireLogged(changes, slots, counts);
    Net<Seen> net =
        new Net<>(
            changes,
            row -> counts.test(row) ? new Seen(notes.apply(row), texts(row, slots)) : null);
    Seen before = atMostOne(net.removed());
    Seen after = atMostOne(net.added());
    if (before == null && after == null) {
      return;
    } else if (frame.outline().outputs().stream().anyMatch(output -> output.exact() == null)
        && (places.length != 1 || sheet.compareToEnd(lines.get(places[0]).notes()) == 0)) {
      // A function may make several rows of one, and only some of them may be here.
      throw computedOutput();
    } else if (places.length > (before == null ? 0 : 1)) {
      throw Inexact.mismatch();
    }
    Line stored = places.length == 0 ? null : lines.get(places[0]);
    if (before != null) {
      take(before, slots, stored == null ? -1 : places[0]);
    }
    if (after != null) {
      Line line =
          Line.of(cells(stored == null ? null : stored.cells(), slots, after), after.notes());
      if (stored != null && sheet.ordering().compare(stored.notes(), line.notes()) == 0) {
        lines.add(places[0], line);
      } else {
        sheet.ordering().insert(lines, line);
      }
    }
  }

  /** Rows that look alike stand for each other. */
  private void applyToBag(TableRole role, List<Change> changes) {
    int[] slots = allSlots();
    Net<Seen> net =
        new Net<>(changes, row -> isIn(role, row) ? new Seen(notes(row), texts(row, slots)) : null);
    for (Seen gone : net.removed()) {
      take(
          gone,
          slots,
          IntStream.range(0, lines.size())
              .filter(i -> lines.get(i).notes().equals(gone.notes()))
              .findFirst()
              .orElse(-1));
    }
    net.added()
        .forEach(
            row -> sheet.ordering().insert(lines, Line.of(cells(null, slots, row), row.notes())));
  }

  /** Removes the old version of a row. It may be missing, at -1, only if it ties with the last. */
  private void take(Seen old, int[] slots, int place) {
    if (place >= 0) {
      lines.get(place).notes().forEach(Inexact::known);
    }
    if (place < 0
        ? sheet.compareToEnd(old.notes()) != 0
        : !lines.get(place).notes().equals(old.notes())) {
      throw Inexact.mismatch();
    } else if (place >= 0) {
      requireStored(lines.remove(place), slots, old);
    }
  }

  private boolean isIn(TableRole role, Image row) {
    Evaluator.Verdict verdict = role.judge(row, frame.evaluator());
    if (verdict == Evaluator.Verdict.UNKNOWN) {
      throw new Inexact("only PostgreSQL can tell whether a changed row passes its conditions");
    }
    return verdict == Evaluator.Verdict.IN && sheet.compareToEnd(notes(row)) <= 0;
  }

  private boolean mayBeIn(TableRole role, Image row) {
    return role.judge(row, frame.evaluator()) != Evaluator.Verdict.OUT;
  }

  private List<Object> notes(Image row) {
    return frame.recipe().notes().stream()
        .map(note -> Inexact.known(frame.evaluator().evaluate(note, row)))
        .toList();
  }

  private List<@Nullable String> texts(Image row, int[] slots) {
    List<@Nullable String> texts = new ArrayList<>(slots.length);
    for (int slot : slots) {
      texts.add(row.text(columnOf(slot).number()));
    }
    return texts;
  }

  /** Two unknown values would cancel as if they were equal. */
  private void requireLogged(
      List<Change> changes, int[] slots, java.util.function.Predicate<Image> counts) {
    for (Change change : changes) {
      Image after = change.after();
      if (after != null && counts.test(after) && texts(after, slots).contains(Image.UNKNOWN)) {
        throw Inexact.unknownValue();
      }
    }
  }

  /**
   * Proves both that no change is missing, and that the cells are made as the driver makes them.
   */
  private void requireStored(Line line, int[] slots, Seen old) {
    for (int i = 0; i < slots.length; i++) {
      Object cell = cell(slots[i], old.texts().get(i));
      if (cell != DriverCells.UNKNOWN && !Objects.deepEquals(cell, line.cells()[slots[i]])) {
        throw Inexact.mismatch();
      }
    }
  }

  private @Nullable Object[] cells(@Nullable Object @Nullable [] old, int[] slots, Seen row) {
    @Nullable Object[] cells =
        old == null ? new Object[frame.reading().slots().size()] : old.clone();
    for (int i = 0; i < slots.length; i++) {
      cells[slots[i]] = Inexact.knownCell(cell(slots[i], row.texts().get(i)));
    }
    return cells;
  }

  private @Nullable Object cell(int slot, @Nullable String text) {
    return DriverCells.ofText(frame.reading().slots().get(slot).getter(), columnOf(slot), text);
  }

  private Attribute columnOf(int slot) {
    Field field = frame.outputOf(slot).column();
    if (field == null) {
      throw computedOutput();
    }
    return field.column();
  }

  private int[] allSlots() {
    return IntStream.range(0, frame.reading().slots().size()).toArray();
  }

  private static @Nullable Seen atMostOne(List<Seen> versions) {
    if (versions.size() > 1) {
      throw Inexact.mismatch();
    }
    return versions.isEmpty() ? null : versions.get(0);
  }

  private static Inexact computedOutput() {
    return new Inexact("PostgreSQL must compute one of its outputs");
  }
}
