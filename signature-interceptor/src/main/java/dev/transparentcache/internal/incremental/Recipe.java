package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.Capture;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.TableWatch;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One way to keep a select's results current. An entry is filled by a <em>basis</em> query, which
 * also selects what is needed to move its rows forward.
 *
 * @param notes the values that are kept beside each row of the basis
 * @param anchors empty if no residual query can be confined to a change
 * @param tallies null unless the form is {@link Form#TALLIES}
 * @param feeder null unless tallies can be patched
 */
public record Recipe(
    Form form,
    Outline outline,
    List<Item> notes,
    List<Anchor> anchors,
    @Nullable TallyLayout tallies,
    @Nullable Feeder feeder) {
  /** What a row of the basis is. */
  public enum Form {
    /** A row of the result, made of one row of each table. */
    ROWS,
    /** A row of the result, which PostgreSQL has made of many. */
    GROUPS,
    /** Counts, sums and extremes, from which Java makes the result. */
    TALLIES
  }

  /** The place among the notes of one that is there. */
  public int noteOf(Item item) {
    return item.indexIn(notes);
  }

  public int noteOf(Field field) {
    return noteOf(Item.of(field));
  }

  /** The select list of the basis. Unless it has tallies, the select's own outputs come first. */
  public List<Item> selected() {
    List<Item> selected = new ArrayList<>(form == Form.TALLIES ? List.of() : outline.outputs());
    notes.stream().filter(note -> note.indexIn(selected) < 0).forEach(selected::add);
    return selected;
  }

  /** For each note, its column in the basis, from 1. */
  public int[] noteColumns() {
    List<Item> selected = selected();
    return notes.stream().mapToInt(note -> note.indexIn(selected) + 1).toArray();
  }

  /** What tells the table's rows apart. Empty if nothing does. */
  public List<Field> primaryKey(int table) {
    return form == Form.ROWS ? outline.primaryKey(table) : List.of();
  }

  /** Whether a row of its one table without a key is told by all that the result has of it. */
  public boolean isBag() {
    return form == Form.ROWS && Recipes.isBag(outline);
  }

  public boolean patches() {
    return form == Form.TALLIES
        ? feeder != null
        : isBag()
            || IntStream.range(0, outline.tables().size())
                .anyMatch(table -> !primaryKey(table).isEmpty());
  }

  /** The columns of a table on which the basis depends. */
  public BitSet reads(int table) {
    BitSet reads = new BitSet();
    Stream.concat(outline.items(), notes.stream()).forEach(item -> reads.or(item.columnsOf(table)));
    return reads;
  }

  /**
   * The select's watch, widened for the basis. A route is followed through the rows of a later
   * moment, so every change to a row on the way must be heard, also when that row has since lost
   * its partners. {@link Form#ROWS} knows the earlier rows from its notes instead. The same goes
   * for the partners that a {@link Feeder} relies on.
   */
  public TableWatch widen(TableWatch watch) {
    TableWatch widened = watch;
    for (int table = 0; table < outline.tables().size(); table++) {
      if (outline.tables().get(table).relation().equals(watch.template().table())) {
        widened = widened.alsoReading(reads(table));
        widened =
            (form != Form.ROWS && isPassed(table)) || (feeder != null && feeder.table() != table)
                ? widened.withoutJoins()
                : widened;
      }
    }
    return widened;
  }

  /** What the triggers must record. The test says whether a shown column's text is of any use. */
  public Map<Relation, Capture> captures(java.util.function.Predicate<Attribute> convertible) {
    Set<Field> logged = new HashSet<>();
    anchors.forEach(anchor -> anchor.routes().forEach(route -> logged.add(route.start())));
    if (feeder != null) {
      Stream.of(
              feeder.conditions().stream(),
              feeder.grain().values().stream(),
              Objects.requireNonNull(tallies).measures().stream()
                  .map(TallyLayout.Measure::argument))
          .flatMap(items -> items)
          .forEach(item -> logged.addAll(item.fields()));
    } else if (patches()) {
      Stream.concat(
              outline
                  .items()
                  .filter(
                      item ->
                          item.indexIn(outline.outputs()) < 0
                              || (item.column() != null
                                  && convertible.test(item.column().column()))),
              notes.stream())
          .filter(item -> item.exact() != null)
          .forEach(item -> logged.addAll(item.fields()));
    }
    Map<Relation, Capture> captures = new LinkedHashMap<>();
    for (int i = 0; i < outline.tables().size(); i++) {
      Relation table = outline.tables().get(i).relation();
      Capture capture =
          captures.computeIfAbsent(
              table, any -> new Capture(new TreeSet<>(), new TreeSet<>(), Set.of()));
      BitSet reads = reads(i);
      for (Attribute column : table.columns()) {
        if (reads.get(column.number())) {
          capture.compared().add(column.name());
        }
        if (logged.contains(new Field(i, column))) {
          capture.logged().add(column.name());
        }
      }
    }
    return captures;
  }

  private boolean isPassed(int table) {
    return anchors.stream()
        .flatMap(anchor -> anchor.routes().stream())
        .flatMap(route -> route.hops().stream())
        .anyMatch(hop -> hop.in().source() == table);
  }
}
