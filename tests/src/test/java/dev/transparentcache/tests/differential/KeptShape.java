package dev.transparentcache.tests.differential;

import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The kinds of query that are generated to be kept current, beside those of {@link Shape}. */
enum KeptShape {
  COLUMNS(
      (d, f) ->
          "select id, "
              + d.<Samples.Column>pick(Samples.COLUMNS).name()
              + " v, price, cents, "
              + d.pick("small", "doc", "note")
              + " from "
              + table(d)
              + " x where "
              + f.on("x")),
  BY_KEY(
      (d, f) ->
          "select "
              + Samples.COLUMNS.stream()
                  .map(Samples.Column::name)
                  .filter(name -> !name.equals("n"))
                  .collect(Collectors.joining(", "))
              + ", price, note from a where id = "
              + f.bind(d.id())),
  COMPUTED(
      (d, f) -> "select id, small * j as product, upper(s) u, mark from b x where " + f.key("x")),
  PAGE(
      (d, f) ->
          "select id, mark, cents from "
              + table(d)
              + " x"
              + where(d, f, "x")
              + " order by "
              + d.pick("cents", "price", "j", "small", "icu", "note", "cents * 2", "lower(s)", "ts")
              + d.pick("", " desc", " nulls first")
              + ", id"
              + page(d, f)),
  TIES(
      (d, f) ->
          "select "
              + d.pick("small", "flag", "cents", "icu")
              + " v, id, mark from "
              + table(d)
              + " x"
              + where(d, f, "x")
              + " order by 1"
              + d.pick("", " desc")
              + " limit "
              + (1 + d.below(4))),
  NO_KEY(
      (d, f) ->
          d.pick(
              "select word, stars from bag where owner < " + f.bind(d.id()),
              "select owner, stars from bag where stars <> ?1 order by owner, stars limit 5")),
  COMPOSITE_KEY(
      (d, f) ->
          "select x, y, amount from pair where x <= "
              + f.bind(d.below(3))
              + d.pick("", " order by amount desc, y limit 2")),
  TOTALS((d, f) -> "select " + aggregates(d, "x") + " from " + table(d) + " x" + where(d, f, "x")),
  GROUPS(
      (d, f) -> {
        String group =
            "x." + d.pick("flag", "small", "k", "s", "icu", "e", "d", "u", "flag, x.small");
        return "select "
            + group
            + ", "
            + aggregates(d, "x")
            + " from "
            + table(d)
            + " x"
            + where(d, f, "x")
            + " group by "
            + group
            + d.pick(
                "", "", " having count(*) > 1", " having sum(x.cents) > " + "5 or min(x.j) < 9")
            + d.pick("", " order by " + group, " order by count(*) desc, " + group + " limit 3");
      }),
  OVERFLOW(
      (d, f) ->
          "select count(*) n, "
              + d.pick(
                  "sum(l)",
                  "avg(l)",
                  "sum(i)",
                  "sum(i * j)",
                  "sum(small + small)",
                  "max(l - j)",
                  "sum(n)",
                  "avg(n)")
              + " from "
              + table(d)
              + " x where id - "
              + d.id()
              + " between 0 and 3"),
  OTHER_AGGREGATES(
      (d, f) ->
          "select j, "
              + d.pick(
                  "string_agg(s, ',' order by id)",
                  "bool_or(flag)",
                  "count(*) filter (where flag)",
                  "max(icu)")
              + " from "
              + table(d)
              + " x group by j"
              + d.pick("", " order by 2 desc, 1 limit 3")),
  DISTINCT(
      (d, f) ->
          d.oneIn(2)
              ? "select distinct "
                  + d.pick("small", "icu", "flag, k")
                  + " from "
                  + table(d)
                  + " x"
                  + where(d, f, "x")
              : "select distinct x.small from a x join b y on y.k = x.id"
                  + where(d, f, "y")
                  + " order by 1"),
  EXPRESSIONS(
      (d, f) ->
          "select "
              + d.pick("id, mark", "count(*), sum(cents)")
              + " from "
              + table(d)
              + " x where "
              + d.pick(
                  "doc @> '{\"n\": 1}'",
                  "doc ->> 'n' = '2'",
                  "tags && '{2}'",
                  "to_tsvector('english', note) @@ to_tsquery('english', 'fox')",
                  "j % 3 = 1")
              + d.pick("", " and " + "j > 4")),
  JOINED_PAGE(
      (d, f) ->
          "select x.id a, y.id b, x.cents, y.price, y.mark from a x "
              + d.pick(
                  "join b y on y.k = x.id",
                  "left join b y on y.k = x.id",
                  "join b y on y.id = x.k",
                  "left join b y on y.id = x.k and y.small > 0")
              + where(d, f, d.pick("x", "y"))
              + " order by "
              + d.pick("x.cents", "y.price desc", "x.icu", "y.j")
              + ", 1, 2"
              + page(d, f)),
  FETCHED_PAGE(
      (d, f) ->
          "select x.id, x.mark, y.cents, y.price from a x "
              + d.pick("join", "left join")
              + " b y on y.id = x.k"
              + where(d, f, "x")
              + " order by "
              + d.pick("x.cents", "x.j desc", "x.small")
              + ", x.id"
              + page(d, f)),
  JOINED_BAG(
      (d, f) ->
          "select x.id, x.mark, g.word, g.stars from a x "
              + d.pick("join", "left join")
              + " bag g on g.owner = x.id where "
              + f.key("x")),
  TOP_GROUPS(
      (d, f) ->
          "select x.id, x.mark, "
              + aggregates(d, "y")
              + " from a x "
              + d.pick("join", "left join")
              + " b y on y.k = x.id"
              + where(d, f, d.pick("x", "y"))
              + " group by x.id order by "
              + d.pick("count(*)", "sum(y.cents)")
              + " desc, x.id"
              + page(d, f)),
  BEST_SELLERS(
      (d, f) ->
          "select x.id, x.mark, "
              + aggregates(d, "y")
              + " from b y join a x on x.id = y.k"
              + d.pick("", " join c z on z.id = x.j", " and x.j <> y.k", " and x.j > y.j")
              + where(d, f, d.pick("x", "y"))
              + " group by x.id, x.mark"
              + d.pick("", ", y.flag")
              + " order by count(*) desc, x.id"
              + ", sum(y.id), sum(y.id * y.id)"
              + page(d, f)),
  FAR_GROUPS(
      (d, f) -> {
        String group = d.pick("x.small", "x.j", "y.flag", "x.e", "x.s");
        return "select "
            + group
            + ", "
            + aggregates(d, "z")
            + " from a x join b y on y.k = x.id "
            + d.pick("join", "left join")
            + " c z on z.k = y.j"
            + where(d, f, d.pick("x", "y", "z"))
            + " group by "
            + group;
      }),
  JOINED_TOTALS(
      (d, f) ->
          "select "
              + aggregates(d, "y")
              + " from a x join b y on y.k = x.id"
              + where(d, f, d.pick("x", "y")));

  @SuppressWarnings("ImmutableEnumChecker") // the lambdas capture nothing
  private final BiFunction<Dice, Filters, String> generator;

  KeptShape(BiFunction<Dice, Filters, String> generator) {
    this.generator = generator;
  }

  String generate(Dice dice, Filters filters) {
    return generator.apply(dice, filters);
  }

  private static String aggregates(Dice dice, String alias) {
    return IntStream.rangeClosed(0, dice.below(3))
        .mapToObj(
            i ->
                dice.pick(
                            "count(*)",
                            "count(#small)",
                            "count(distinct #small)",
                            "sum(#small)",
                            "avg(#small)",
                            "avg(#j)",
                            "sum(#price)",
                            "avg(#price)",
                            "sum(#cents)",
                            "avg(#cents)",
                            "coalesce(sum(#cents * #j), 0)",
                            "min(#cents)",
                            "max(#j)",
                            "max(#s)",
                            "min(#d)",
                            "max(#tz)")
                        .replace("#", alias + ".")
                    + " as a"
                    + i)
        .collect(Collectors.joining(", "));
  }

  private static String where(Dice dice, Filters filters, String alias) {
    return dice.oneIn(3)
        ? ""
        : " where " + (dice.oneIn(2) ? filters.key(alias) : filters.on(alias));
  }

  private static String table(Dice dice) {
    return dice.pick(Samples.TABLES);
  }

  private static String page(Dice dice, Filters filters) {
    return " limit " + filters.bind(1 + dice.below(4)) + dice.pick("", "", " offset 3");
  }
}
