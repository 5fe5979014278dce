package dev.transparentcache.tests.differential;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A few statements on one column of one table, whose results often hold each other, overlap, or
 * just fail to.
 */
final class Variants {
  private static final int STATEMENTS = 9;

  private final Dice dice;
  private final Samples.Column column;
  private final List<Template> templates;

  /** How the rows of two right answers may differ. */
  enum Order {
    NONE,
    TOTAL,
    /** By the first output, in which rows may tie. */
    TIES
  }

  /**
   * In its text, {@code #} stands for a value of the column, {@code @} for a key and {@code ~} for
   * a count of rows.
   */
  private record Template(String text, Order order) {}

  @SuppressWarnings("ArrayRecordComponent") // only passed on
  record Query(String sql, Object[] values, Order order) {}

  Variants(Dice dice, Samples.Column column) {
    this.dice = dice;
    this.column = column;
    String from =
        dice.oneIn(4)
            ? " from a x " + dice.pick("left ", "") + "join b y on y.id = x.k"
            : " from a x";
    String common =
        dice.pick(
            "",
            "",
            "",
            "x.j <= @ and ",
            "x.doc is not null and ",
            "(x.mark % 3 <> 0 or x.k = x.j) and ");
    String all = "select x.j, x.id, x.k, x.icu, x.cents, x." + column.name();
    this.templates =
        Stream.concat(
                Stream.of(
                    new Template(all + from + " where " + common + "true", Order.NONE),
                    new Template(all + from + " where " + common + condition(), Order.NONE),
                    new Template(all + from + " where " + common + condition(), Order.NONE),
                    new Template(
                        all
                            + from
                            + " where "
                            + common
                            + "true order by x."
                            + column.name()
                            + ", x.id limit ~",
                        Order.TOTAL)),
                Stream.generate(
                        () ->
                            template(
                                all,
                                (dice.oneIn(5) ? " from a x" : from)
                                    + " where "
                                    + common
                                    + condition()
                                    + (dice.oneIn(3)
                                        ? " and "
                                            + dice.pick(
                                                condition(),
                                                "x.k >= @",
                                                "x.k < x.j",
                                                "x.icu like 'a%'")
                                        : "")))
                    .limit(STATEMENTS - 4))
            .toList();
  }

  /** The widest statement is rare, since it answers most others. */
  Query next() {
    Template template = templates.get(dice.oneIn(25) ? 0 : 1 + dice.below(STATEMENTS - 1));
    Filters filters = new Filters(dice);
    String sql =
        Pattern.compile("[#@~]")
            .matcher(template.text())
            .replaceAll(
                mark ->
                    switch (mark.group()) {
                      case "@" -> filters.bind(dice.pick(List.of(3, 8, 15, 16, 22, 30, 31)));
                      case "~" -> filters.bind(1 + dice.below(12));
                      default ->
                          column.parameters().isEmpty()
                              ? dice.pick(column.literals())
                              : filters.bind(
                                  dice.pick(
                                      column.blurred().isEmpty() || !dice.oneIn(10)
                                          ? column.parameters()
                                          : column.blurred()));
                    });
    return new Query(sql, filters.parameters(), template.order());
  }

  private Template template(String all, String rest) {
    String name = "x." + column.name();
    String direction = dice.pick("", "", " desc", " nulls first", " desc nulls last");
    return switch (dice.below(11)) {
      case 0 -> new Template("select " + name + rest, Order.NONE);
      case 1 -> new Template("select count(*) n, count(" + name + ") m" + rest, Order.NONE);
      case 2 ->
          new Template(
              "select x.k, count(*) n, sum(x.cents) s, max(x.j) m"
                  + rest
                  + " group by x.k order by x.k"
                  + direction,
              Order.TOTAL);
      case 3 -> new Template("select distinct x.icu, x.k" + rest, Order.NONE);
      case 4 -> new Template(all + rest + " order by " + name + direction + ", x.id", Order.TOTAL);
      case 5, 6 ->
          new Template(
              "select x.id, "
                  + name
                  + rest
                  + " order by "
                  + name
                  + direction
                  + ", x.id limit ~"
                  + dice.pick("", " offset ~"),
              Order.TOTAL);
      case 7 ->
          new Template(
              "select x.j, x.id" + rest + " order by x.j" + direction + " limit ~ offset ~",
              Order.TIES);
      case 8 ->
          new Template(
              "select x.id, x.j + x.k s" + rest + " order by x.icu" + direction + ", x.id",
              Order.TOTAL);
      default -> new Template(all + rest, Order.NONE);
    };
  }

  private String condition() {
    return dice.pick(
            "C = #",
            "C <> #",
            "C < #",
            "C <= #",
            "C > #",
            "C >= #",
            "C between # and #",
            "C > # and C < #",
            "C in (#, #)",
            "C in (#, #, #)",
            "C not in (#, #)",
            "C is null",
            "C is not null",
            "(C < # or C is null)",
            "not (C >= #)",
            "x.id in (@, @, @)",
            "x.id = @",
            "x.k > @ and x.k <= @")
        .replace("C", "x." + column.name());
  }
}
