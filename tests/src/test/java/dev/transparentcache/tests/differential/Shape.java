package dev.transparentcache.tests.differential;

import dev.transparentcache.tests.differential.Filters.Range;
import java.util.List;
import java.util.function.BiFunction;

/** The kinds of query that are generated. Every one has a single right answer. */
enum Shape {
  EXACT((d, f) -> "select id, mark from " + table(d) + " x where " + f.on("x", Range.EXACT)),
  HQL((d, f) -> "select x.id, x.mark from Row x where " + f.on("x", Range.HQL)),
  TWO_RANGES(
      (d, f) ->
          "select id, mark from a x where x.j between "
              + f.bind(d.id() - 4)
              + " and "
              + f.bind(d.id() + 4)
              + " and "
              + f.between("x")),
  ANY_TYPE((d, f) -> "select id, k from " + table(d) + " x where " + f.on("x", Range.ANY)),
  INDEXED((d, f) -> "select id, k from " + table(d) + " x where " + f.indexed("x")),
  SEARCH((d, f) -> "select id from " + table(d) + " x where " + f.search("x")),
  AGGREGATE(
      (d, f) ->
          "select j, count(*), max(i) from " + table(d) + " x where " + f.on("x") + " group by j"),
  TOP_N(
      (d, f) ->
          "select id, k from "
              + table(d)
              + " x"
              + (d.oneIn(3) ? "" : " where " + (d.oneIn(2) ? f.on("x") : f.indexed("x")))
              + " order by "
              + order(d, "x")
              + ", id"
              + page(d, f)),
  TOP_N_SELECTED(
      (d, f) -> {
        Samples.Column column = d.pick(Samples.COLUMNS);
        return "select id, mark, "
            + column.name()
            + " from a x where "
            + column.name()
            + " >= "
            + d.<String>pick(column.literals())
            + " and n < 'Infinity' order by 3"
            + direction(d)
            + ", id"
            + page(d, f);
      }),
  HQL_TOP_N(
      (d, f) ->
          "select x.id, x.mark from Row x order by x."
              + d.pick("flag", "s", "u", "d", "ts", "tm")
              + direction(d)
              + ", x.id"
              + page(d, f)),
  JOIN(
      (d, f) ->
          "select x.id a, y.mark b from a x join b y on y.k = x.id where "
              + f.on("x")
              + " and "
              + f.on("y")),
  OUTER_JOIN(
      (d, f) ->
          "select x.id a, y.id b from a x "
              + d.pick("left", "right")
              + " join b y on y.k = x.id and "
              + f.on("y")
              + " where "
              + f.on(d.pick("x", "y"))),
  SELF_JOIN((d, f) -> "select x.id a, y.id b from a x, a y where y.k = x.id and " + f.on("x")),
  THREE_TABLES(
      (d, f) ->
          "select x.id a, z.id b from a x join b y on y.k = x.id "
              + d.pick("join", "left join")
              + " c z on z.k = y.j where "
              + f.on("x")
              + " and "
              + f.on(d.pick("y", "z"))),
  COMPOSITE_JOIN(
      (d, f) -> {
        String column = d.<Samples.Column>pick(Samples.COLUMNS).name();
        return "select x.id a, y.id b from a x join c y on y.flag = x.flag and y."
            + column
            + " = x."
            + column
            + " where "
            + f.on("x");
      }),
  JOINED_TOP_N(
      (d, f) ->
          "select x.j a, y.i b, x.id c, y.id d from a x "
              + d.pick("join", "left join")
              + " b y on y.k = x.id order by "
              + d.pick("1", "2")
              + direction(d)
              + ", 3, 4"
              + page(d, f)),
  EXISTS(
      (d, f) ->
          "select id from a x where "
              + f.on("x")
              + d.pick(" and ", " and not ", " or ")
              + "exists (select 1 from b y where y.k = x.id and "
              + f.on("y")
              + ")"),
  IN(
      (d, f) ->
          "select id from a x where "
              + f.on("x")
              + " and "
              + d.pick("id", "k")
              + d.pick(" in", " not in")
              + " (select "
              + d.pick("k", "j")
              + " from b y where "
              + f.on("y")
              + ")"),
  SCALAR(
      (d, f) ->
          "select id, (select count(*) from b y where y.k = x.id and "
              + f.on("y")
              + ") from a x where "
              + f.on("x")),
  VIEW((d, f) -> "select id, i from " + d.pick("joined", "counted") + " x where " + f.key("x")),
  CTE(
      (d, f) ->
          "with w as (select id, k, j, i from b y where "
              + f.on("y")
              + ") select x.id a, w.id b from w x join w on w.k = x.id where "
              + f.key("x")),
  SET_OPERATION(
      (d, f) ->
          "select id from a x where "
              + f.on("x")
              + d.pick(" union", " except", " intersect")
              + " select k from b y where "
              + f.on("y")),
  NESTED((d, f) -> new NestedQuery(d, f).select(1 + d.below(2), List.of()));

  @SuppressWarnings("ImmutableEnumChecker") // the lambdas capture nothing
  private final BiFunction<Dice, Filters, String> generator;

  Shape(BiFunction<Dice, Filters, String> generator) {
    this.generator = generator;
  }

  String generate(Dice dice, Filters filters) {
    return generator.apply(dice, filters);
  }

  boolean isHql() {
    return this == HQL || this == HQL_TOP_N;
  }

  /** Every changed row that satisfies the predicate changes the result. */
  boolean isExact() {
    return this == EXACT || this == HQL || this == TWO_RANGES;
  }

  private static String table(Dice dice) {
    return dice.pick(Samples.TABLES);
  }

  private static String order(Dice dice, String alias) {
    return alias
        + "."
        + dice.pick("k", "id", dice.<Samples.Column>pick(Samples.COLUMNS).name())
        + direction(dice);
  }

  private static String direction(Dice dice) {
    return dice.pick("", " desc") + dice.pick("", "", " nulls first", " nulls last");
  }

  private static String page(Dice dice, Filters filters) {
    return " limit " + filters.bind(1 + dice.below(4)) + dice.pick("", "", " offset 2");
  }
}
