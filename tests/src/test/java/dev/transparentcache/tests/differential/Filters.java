package dev.transparentcache.tests.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Random conditions on one row, and the values that they bind. */
final class Filters {
  private static final List<Samples.Column> EXACT =
      Samples.COLUMNS.stream().filter(Samples.Column::exact).toList();
  private static final List<Samples.Column> MAPPED =
      EXACT.stream()
          .filter(column -> Set.of("flag", "s", "u", "d", "ts", "tm").contains(column.name()))
          .toList();

  private final Dice dice;
  private final List<Object> parameters = new ArrayList<>();

  /** Which comparisons may occur. */
  enum Range {
    EXACT,
    HQL,
    ANY
  }

  Filters(Dice dice) {
    this.dice = dice;
  }

  Object[] parameters() {
    return parameters.toArray();
  }

  String bind(Object value) {
    parameters.add(value);
    return "?" + parameters.size();
  }

  String operator() {
    return dice.pick("=", "=", "=", "<>", "<", "<=", ">", ">=");
  }

  /** Brackets are sometimes left out, so that precedence is tested too. */
  String combine(int depth, Supplier<String> atom) {
    if (depth == 0 || dice.oneIn(3)) {
      return (dice.oneIn(6) ? "not " : "") + atom.get();
    }
    String both =
        combine(depth - 1, atom) + dice.pick(" and ", " and ", " or ") + combine(depth - 1, atom);
    return dice.oneIn(3) ? both : (dice.oneIn(5) ? "not (" : "(") + both + ")";
  }

  String on(String alias, Range range) {
    return "(" + combine(2, () -> atom(alias, range)) + ")";
  }

  String on(String alias) {
    return "(" + combine(1, () -> dice.oneIn(2) ? key(alias) : atom(alias, Range.ANY)) + ")";
  }

  /** On the integer columns that every table, view and subquery has. */
  String key(String alias) {
    String column = alias + "." + dice.pick("id", "k", "j", "i");
    return switch (dice.below(6)) {
      case 0 -> column + dice.pick(" is null", " is not null");
      case 1 -> column + " in (" + dice.id() + ", " + bind(dice.id()) + ", " + dice.id() + ")";
      default -> column + " " + operator() + " " + bind(dice.id());
    };
  }

  String search(String alias) {
    String column = alias + "." + dice.pick("s", "icu", "ci", "ch");
    String not = dice.pick("", "", "not ");
    String pattern = bind(dice.pick(Samples.PATTERNS));
    return switch (dice.below(5)) {
      case 0 -> column + " " + not + "ilike " + pattern;
      case 1 -> "upper(" + column + ") " + not + "like upper(" + pattern + ")";
      case 2 -> "lower(" + column + ") " + not + "like '%' || " + pattern + " || '%' escape ''";
      case 3 ->
          "("
              + dice.pick("lower(", "upper(")
              + column
              + ") "
              + dice.pick("=", "<>")
              + " "
              + dice.pick("lower(", "upper(", "(")
              + bind(dice.pick("aB", "SS", "É", "a"))
              + ") or "
              + column
              + " = "
              + pattern
              + ")";
      default -> column + " " + not + "like " + pattern;
    };
  }

  /** What an index can confine. */
  String indexed(String alias) {
    Samples.Column column = dice.pick(Samples.COLUMNS);
    String name = alias + "." + column.name();
    return dice.pick("", "", alias + ".i = 1 and ")
        + switch (dice.below(4)) {
          case 0 -> name + " = " + value(column, Range.ANY);
          case 1 ->
              name + " in (" + value(column, Range.ANY) + ", " + value(column, Range.ANY) + ")";
          case 2 -> name + dice.pick(" < ", " >= ") + value(column, Range.ANY);
          default ->
              name
                  + dice.pick(" > ", " >= ")
                  + value(column, Range.ANY)
                  + " and "
                  + name
                  + dice.pick(" < ", " <= ")
                  + value(column, Range.ANY);
        };
  }

  String between(String alias) {
    Samples.Column column = dice.pick(EXACT);
    return alias
        + "."
        + column.name()
        + " between "
        + value(column, Range.EXACT)
        + " and "
        + value(column, Range.EXACT);
  }

  private String atom(String alias, Range range) {
    Samples.Column column =
        dice.pick(range == Range.ANY ? Samples.COLUMNS : range == Range.HQL ? MAPPED : EXACT);
    String name = alias + "." + column.name();
    String not = dice.pick("", "", "not ");
    return switch (dice.below(range == Range.HQL ? 7 : range == Range.EXACT ? 11 : 14)) {
      case 0 -> name + " is " + not + "null";
      case 1 ->
          name + " " + not + "between " + value(column, range) + " and " + value(column, range);
      case 2 ->
          name
              + " "
              + not
              + "in ("
              + value(column, range)
              + ", "
              + value(column, range)
              + (range != Range.HQL && dice.oneIn(8) ? ", null)" : ")");
      case 3 -> alias + ".s " + not + "like " + bind(dice.pick(Samples.PATTERNS));
      case 4 -> value(column, range) + " " + operator() + " " + name;
      case 7 ->
          alias
              + ".k "
              + dice.pick("= any", "<> all", "< all", "> any")
              + "("
              + bind(Stream.generate(dice::id).limit(dice.below(4)).toArray(Integer[]::new))
              + ")";
      case 8 -> "(" + name + " is " + not + "distinct from " + value(column, range) + ")";
      case 9 -> alias + ".flag" + dice.pick("", " is true", " is not true", " is not false");
      case 10 ->
          dice.oneIn(2)
              ? alias + ".k " + operator() + " " + alias + ".j"
              : "("
                  + name
                  + ", "
                  + alias
                  + ".k) "
                  + operator()
                  + " ("
                  + value(column, range)
                  + ", "
                  + bind(dice.id())
                  + ")";
      case 11 -> search(alias);
      case 12 ->
          dice.pick(
                  "coalesce(" + alias + ".k, 1)",
                  alias + ".k % 3",
                  "case when " + alias + ".flag then " + alias + ".k end",
                  "length(" + alias + ".s)",
                  alias + ".f8",
                  alias + ".f4")
              + " "
              + operator()
              + " "
              + dice.pick("1", alias + ".i", alias + ".f4");
      default -> name + " " + operator() + " " + value(column, range);
    };
  }

  private String value(Samples.Column column, Range range) {
    if (range != Range.HQL && (column.parameters().isEmpty() || dice.oneIn(3))) {
      return dice.pick(column.literals());
    }
    return bind(
        dice.pick(
            range == Range.ANY && !column.blurred().isEmpty() && dice.oneIn(3)
                ? column.blurred()
                : column.parameters()));
  }
}
