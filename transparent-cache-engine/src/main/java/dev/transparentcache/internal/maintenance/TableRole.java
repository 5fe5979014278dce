package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The part that one table of FROM plays in a recipe. */
final class TableRole {
  private final int position;
  private final Outline.Table table;
  private final List<Field> key;
  private final int[] keyNotes;
  private final BitSet reads;

  /** What every row of the result passes. */
  private final List<Item> conditions;

  /** The conditions of any kind that Java can evaluate on this table's row alone. */
  private final List<Item> ownConditions = new ArrayList<>();

  /**
   * The columns whose change may give a row other partners, or alter what only PostgreSQL can
   * compute.
   */
  private final BitSet joining = new BitSet();

  private final BitSet sorting = new BitSet();
  private final boolean sorts;

  /** For each output, what it reads of this table. */
  private final List<BitSet> outputColumns;

  TableRole(Recipe recipe, int position) {
    Outline outline = recipe.outline();
    this.position = position;
    this.table = outline.tables().get(position);
    this.key = recipe.primaryKey(position);
    this.keyNotes = key.stream().mapToInt(recipe::noteOf).toArray();
    this.reads = recipe.reads(position);
    this.conditions = outline.conditions();
    for (Item condition :
        Stream.concat(
                outline.filters().stream(),
                outline.tables().stream().flatMap(each -> each.on().stream()))
            .toList()) {
      if (condition.isExactOn(position)) {
        ownConditions.add(condition);
      } else {
        joining.or(condition.columnsOf(position));
      }
    }
    outline.outputs().stream()
        .filter(output -> output.column() == null)
        .forEach(output -> joining.or(output.columnsOf(position)));
    key.forEach(field -> joining.set(field.column().number()));
    outline.order().forEach(sort -> sorting.or(sort.key().columnsOf(position)));
    this.outputColumns =
        outline.outputs().stream().map(output -> output.columnsOf(position)).toList();
    this.sorts = outline.isSortedByRowsOf(position);
  }

  boolean isOptional() {
    return table.optional();
  }

  boolean isTouchedBy(Change change) {
    return change.table() == table.relation().oid() && change.touches(reads);
  }

  /** A change of a row's key counts under both. */
  Map<List<Object>, List<Change>> byKey(List<Change> changes) {
    Map<List<Object>, List<Change>> byKey = new LinkedHashMap<>();
    for (Change change : changes) {
      List<Object> last = null;
      for (Image image : change.images()) {
        List<Object> each = keyOf(image);
        if (!each.equals(last)) {
          byKey.computeIfAbsent(each, any -> new ArrayList<>()).add(change);
        }
        last = each;
      }
    }
    return byKey;
  }

  List<Object> keyOf(Image row) {
    if (key.isEmpty()) {
      throw new Inexact("a changed row of " + table.relation().name() + " has no primary key");
    }
    return key.stream()
        .map(field -> Inexact.known(Values.parse(field.type(), row.text(field.column().number()))))
        .toList();
  }

  boolean isKeyOf(List<Object> values, Line line) {
    for (int i = 0; i < keyNotes.length; i++) {
      if (!values.get(i).equals(line.notes().get(keyNotes[i]))) {
        return false;
      }
    }
    return true;
  }

  Evaluator.Verdict judge(Image row, Evaluator evaluator) {
    return evaluator.judge(conditions, position, row);
  }

  /** As {@link Outline#isSortedByRowsOf}. */
  boolean sorts() {
    return sorts;
  }

  boolean isMovedBy(List<Change> changes) {
    return touchAny(changes, sorting);
  }

  /** The notes of a result row that this version of the table's row is part of. */
  List<Object> notesWith(Image row, Line line, Frame frame) {
    List<Item> notes = frame.recipe().notes();
    return IntStream.range(0, notes.size())
        .mapToObj(
            i ->
                notes.get(i).isExactOn(position)
                    ? Inexact.known(frame.evaluator().evaluate(notes.get(i), row))
                    : line.notes().get(i))
        .toList();
  }

  /** Whether the changes leave the row in the same rows of the join. */
  boolean keepPartners(List<Change> changes, Evaluator evaluator) {
    for (Change change : changes) {
      if (change.touches(joining)) {
        return false;
      }
      List<Item> touched =
          ownConditions.stream()
              .filter(condition -> change.touches(condition.columnsOf(position)))
              .toList();
      if (!touched.isEmpty()
          && change.images().stream()
              .anyMatch(row -> evaluator.judge(touched, position, row) != Evaluator.Verdict.IN)) {
        return false;
      }
    }
    return true;
  }

  /** The slots whose outputs read a column that one of the changes has touched. */
  int[] slotsTouchedBy(List<Change> changes, Frame frame) {
    List<Reading.Slot> slots = frame.reading().slots();
    int[] touched = new int[slots.size()];
    int count = 0;
    for (int slot = 0; slot < touched.length; slot++) {
      if (touchAny(changes, outputColumns.get(slots.get(slot).column() - 1))) {
        touched[count++] = slot;
      }
    }
    return Arrays.copyOf(touched, count);
  }

  private static boolean touchAny(List<Change> changes, BitSet columns) {
    for (Change change : changes) {
      if (change.touches(columns)) {
        return true;
      }
    }
    return false;
  }
}
