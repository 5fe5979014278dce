package dev.transparentcache.internal.containment;

import dev.transparentcache.internal.incremental.BasisSql;
import dev.transparentcache.internal.incremental.Item;
import dev.transparentcache.internal.incremental.Outline;
import dev.transparentcache.internal.incremental.Recipe;
import dev.transparentcache.internal.incremental.SqlText;
import dev.transparentcache.internal.match.Values;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;

/**
 * The select, confined to some values of one column. Its result is laid out as {@link BasisSql}
 * says.
 *
 * @param values for the parameters that follow the select's own
 */
public record Remainder(BasisSql sql, int width, List<Object> values) {
  private static final int MAX_CUTS = 8;

  /** Whether the values can be written as a condition that means the same to PostgreSQL. */
  public static boolean isExpressible(Region.Bound missing) {
    ColumnType type = missing.field().type();
    return missing.values().points().isEmpty()
        ? type.ordered()
            && type.kind() != ColumnType.Kind.ENUM
            && type.equatable()
            && missing.values().cuts().size() <= MAX_CUTS
        : type.equatable();
  }

  public static Remainder of(Outline outline, Region.Bound missing) {
    Field field = missing.field();
    ValueSet set = missing.values();
    List<Object> values = new ArrayList<>();
    List<String> choices = new ArrayList<>();
    if (set.hasNull()) {
      choices.add(SqlText.column(field) + " is null");
    }
    if (set.points().isEmpty()) {
      addRanges(field, set, choices, values);
    } else {
      choices.add(SqlText.comparable(field) + " = any (?::text[]::" + SqlText.type(field) + "[])");
      values.add(
          set.points().stream()
              .filter(point -> point != Values.Special.NULL)
              .map(point -> Values.render(field.type(), point))
              .toArray(String[]::new));
    }
    List<Item> notes = outline.order().stream().map(Outline.Sort::key).toList();
    Recipe recipe = new Recipe(Recipe.Form.ROWS, outline, notes, List.of(), null, null);
    return new Remainder(
        BasisSql.confined(recipe, "(" + String.join(" or ", choices) + ")"),
        recipe.selected().size(),
        values);
  }

  private static void addRanges(
      Field field, ValueSet set, List<String> choices, List<Object> values) {
    String column = SqlText.column(field);
    boolean inside = set.startsIn();
    String range = column + " is not null";
    for (ValueSet.Cut cut : set.cuts()) {
      String operator = inside ? (cut.after() ? " <= " : " < ") : (cut.after() ? " > " : " >= ");
      String end = column + operator + "?::text::" + SqlText.type(field);
      values.add(Values.render(field.type(), cut.value()));
      if (inside) {
        choices.add(range + " and " + end);
      }
      range = end;
      inside = !inside;
    }
    if (inside) {
      choices.add(range);
    }
  }
}
