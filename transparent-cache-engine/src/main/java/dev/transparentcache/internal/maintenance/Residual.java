package dev.transparentcache.internal.maintenance;

import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.evaluation.Line;
import dev.transparentcache.internal.incremental.Anchor;
import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.incremental.ResidualKeys;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.Change;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Cursor;
import dev.transparentcache.internal.postgres.Image;
import dev.transparentcache.internal.signature.Field;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Moves a sheet forward by reading again just the part of the basis that changes have touched. */
public final class Residual {
  private final Sheet sheet;
  private final List<Anchor> anchors;
  private final List<Change> changes;

  /** The sheet at the snapshot of the query that was found last. */
  public record Repaired(Sheet sheet, Found found) {}

  /** Checks that a query's result is from the connection and the tables that were expected. */
  public interface Check {
    void accept(Found found) throws SQLException;
  }

  /**
   * The changes are all that have matched since the sheet's moment, up to the cursor of {@link
   * #run} or beyond.
   */
  public Residual(Sheet sheet, List<Change> changes) {
    this.sheet = sheet;
    this.anchors = sheet.frame().recipe().anchors();
    this.changes = changes;
  }

  /** A query that falls short is followed by a wider one, which stands alone. */
  public Repaired run(BasisRunner runner, Cursor since, Check check) throws SQLException {
    boolean withNulls = false;
    boolean ordered = false;
    while (true) {
      Found found = runner.residual(since, arrays(ordered), withNulls);
      check.accept(found);
      if (!withNulls && meetsNull(found)) {
        withNulls = true;
        continue;
      }
      try {
        return new Repaired(sheet.merged(found, slice(found, withNulls), ordered), found);
      } catch (Inexact e) {
        if (ordered || sheet instanceof TallySheet) {
          throw e;
        }
        ordered = true;
      }
    }
  }

  static Uncacheable tooWide() {
    return new Uncacheable("a change touched more than " + ResidualKeys.MAX_KEYS + " of its keys");
  }

  private boolean meetsNull(Found found) {
    return IntStream.range(0, anchors.size())
        .anyMatch(
            i ->
                !anchors.get(i).field().column().notNull()
                    && found.keys().get(i).contains(Values.Special.NULL));
  }

  private static java.util.function.Predicate<List<Object>> slice(Found found, boolean withNulls) {
    return values ->
        IntStream.range(0, values.size())
            .allMatch(
                i ->
                    values.get(i) == Values.Special.NULL
                        ? withNulls
                        : found.keys().get(i).contains(values.get(i)));
  }

  /** The parameters of {@link ResidualKeys}. */
  private List<@Nullable String[]> arrays(boolean withAllLines) {
    List<Line> stored = withAllLines ? sheet.lines() : linesOnTheWay();
    List<@Nullable String[]> arrays = new ArrayList<>();
    for (int i = 0; i < anchors.size(); i++) {
      ColumnType type = anchors.get(i).field().type();
      int note = sheet.frame().basis().anchorNotes()[i];
      arrays.add(
          array(
              stored.stream()
                  .map(line -> line.notes().get(note))
                  .map(value -> value == Values.Special.NULL ? null : Values.render(type, value))));
      anchors.get(i).routes().forEach(route -> arrays.add(array(starts(route.start()))));
    }
    return arrays;
  }

  /** The stored rows that a changed row was joined to. The database may no longer lead to them. */
  private List<Line> linesOnTheWay() {
    Recipe recipe = sheet.frame().recipe();
    List<Line> found = new ArrayList<>();
    for (Anchor.Route route :
        anchors.stream().flatMap(anchor -> anchor.routes().stream()).toList()) {
      if (recipe.form() == Recipe.Form.ROWS && !route.hops().isEmpty()) {
        int note = recipe.noteOf(route.hops().get(0).in());
        Set<Object> values =
            starts(route.start())
                .map(text -> Inexact.known(Values.parse(route.start().type(), text)))
                .collect(Collectors.toSet());
        sheet.lines().stream()
            .filter(line -> values.contains(line.notes().get(note)))
            .forEach(found::add);
      }
    }
    return found;
  }

  private Stream<@Nullable String> starts(Field start) {
    return changes.stream()
        .filter(sheet.frame().basis().role(start.source())::isTouchedBy)
        .flatMap(change -> change.images().stream())
        .map(row -> row.text(start.column().number()));
  }

  private static @Nullable String[] array(Stream<@Nullable String> texts) {
    List<@Nullable String> distinct = texts.distinct().toList();
    if (distinct.contains(Image.UNKNOWN)) {
      throw Inexact.unknownValue();
    } else if (distinct.size() > ResidualKeys.MAX_KEYS) {
      throw tooWide();
    }
    return distinct.toArray(new String[0]);
  }
}
