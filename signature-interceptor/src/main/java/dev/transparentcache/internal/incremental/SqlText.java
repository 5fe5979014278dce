package dev.transparentcache.internal.incremental;

import dev.transparentcache.internal.exact.Clause;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.signature.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** SQL under construction, and which of a select's parameters its question marks repeat. */
public final class SqlText {
  private final StringBuilder text = new StringBuilder();
  private final List<Integer> parameters = new ArrayList<>();

  static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  static String alias(int table) {
    return "transparent_cache_" + table;
  }

  public static String column(Field field) {
    return alias(field.source()) + "." + quoted(field.column().name());
  }

  /** The column, fit to be compared with a value of its {@link #type}. */
  public static String comparable(Field field) {
    return column(field) + (field.type().kind() == ColumnType.Kind.ENUM ? "::text" : "");
  }

  /** A built-in type that holds all the column's values. */
  public static String type(Field field) {
    return switch (field.type().kind()) {
      case INTEGER -> "int8";
      case TEXT, ENUM -> "text";
      default -> "pg_catalog." + field.column().typeName();
    };
  }

  void add(String sql) {
    text.append(sql);
  }

  void add(Item item) {
    for (Clause.Part part : item.clause().parts()) {
      text.append(' ');
      if (part instanceof Clause.Column column) {
        text.append(alias(column.table())).append('.').append(quoted(column.name()));
      } else if (part instanceof Clause.Parameter parameter) {
        text.append('?');
        parameters.add(parameter.index());
      } else {
        text.append(((Clause.Text) part).spelling());
      }
    }
  }

  /** Adds nothing for an empty list. */
  <T> void addAll(String before, List<T> items, String between, Consumer<T> adder) {
    for (int i = 0; i < items.size(); i++) {
      add(i == 0 ? before : between);
      adder.accept(items.get(i));
    }
  }

  void addConditions(String keyword, List<Item> conditions) {
    addAll(keyword, conditions, " and", condition -> add(condition.wrapped("(", ")")));
  }

  /** Returns the text so far, and starts a new one. */
  String take() {
    String taken = text.toString();
    text.setLength(0);
    return taken;
  }

  List<Integer> parameters() {
    return List.copyOf(parameters);
  }
}
