package dev.transparentcache.tests.differential;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A random tree of joins, subqueries, groups, windows, limits and set operations. */
final class NestedQuery {
  private final Dice dice;
  private final Filters filters;
  private int aliases;

  NestedQuery(Dice dice, Filters filters) {
    this.dice = dice;
    this.filters = filters;
  }

  /** Has the integer columns id, k, j and i, and may refer to the outer aliases. */
  String select(int depth, List<String> outer) {
    List<String> own = new ArrayList<>();
    String from = from(depth, own, outer);
    List<String> visible = Stream.concat(own.stream(), outer.stream()).toList();
    String where =
        dice.oneIn(5)
            ? ""
            : " where " + filters.combine(dice.below(3), () -> condition(depth, own, visible));
    String rest = " from " + from + where;
    String first = column(own);
    String second = column(own);
    String plain = first + " as id, " + second + " as k, " + column(visible) + " as j, ";
    return switch (dice.below(13)) {
      case 0 ->
          "select "
              + first
              + " as id, "
              + first
              + " as k, 1 as j, cast(count(*) as int) as i"
              + rest
              + " group by "
              + dice.pick(first, "rollup (" + first + ")");
      case 1 ->
          "select min("
              + first
              + ") as id, max("
              + second
              + ") as k, 1 as j, cast(count(*) as int) as i"
              + rest;
      case 2 ->
          "select "
              + plain
              + column(own)
              + " as i"
              + rest
              + " order by 1"
              + dice.pick("", " desc")
              + ", 2, 3, 4 limit "
              + (1 + dice.below(4))
              + dice.pick("", " offset 1");
      case 3 ->
          "select "
              + plain
              + "cast(count(*) over (partition by "
              + column(own)
              + ") as int) as i"
              + rest;
      case 4 -> "select distinct " + plain + column(own) + " as i" + rest;
      case 5 ->
          "select "
              + plain
              + (depth == 0
                  ? "0"
                  : "(select max(i) from (" + select(depth - 1, visible) + ") " + alias() + ")")
              + " as i"
              + rest;
      case 6 ->
          "select distinct on (1) " + plain + column(own) + " as i" + rest + " order by 1, 2, 3, 4";
      default -> "select " + plain + column(own) + " as i" + rest;
    };
  }

  private String from(int depth, List<String> own, List<String> outer) {
    StringBuilder from = new StringBuilder(item(depth, own, outer, ""));
    for (int joins = dice.below(depth == 0 ? 2 : 3); joins > 0; joins--) {
      List<String> left = List.copyOf(own);
      String kind = dice.pick("join", "join", "left join", "left join", "right join", "full join");
      boolean lateral = !kind.startsWith("right") && !kind.startsWith("full") && dice.oneIn(4);
      from.append(' ')
          .append(kind)
          .append(' ')
          .append(
              item(
                  depth,
                  own,
                  lateral ? Stream.concat(left.stream(), outer.stream()).toList() : outer,
                  lateral ? "lateral " : ""));
      from.append(" on ")
          .append(column(left))
          .append(" = ")
          .append(column(own.subList(left.size(), own.size())));
      if (dice.oneIn(2)) {
        from.append(" and (")
            .append(
                kind.startsWith("full") ? filters.key(dice.pick(own)) : condition(depth, own, own))
            .append(')');
      }
    }
    return from.toString();
  }

  private String item(int depth, List<String> own, List<String> outer, String lateral) {
    String source =
        switch (depth == 0 ? 9 : dice.below(8)) {
          case 0, 1 -> lateral + "(" + select(depth - 1, outer) + ")";
          case 2 ->
              lateral
                  + "(("
                  + select(depth - 1, outer)
                  + ") "
                  + dice.pick("union", "union all", "except", "intersect", "except all")
                  + " ("
                  + select(0, outer)
                  + "))";
          default -> dice.oneIn(8) ? dice.pick("joined", "counted") : dice.pick(Samples.TABLES);
        };
    own.add(alias());
    return source + " " + own.get(own.size() - 1);
  }

  private String condition(int depth, List<String> own, List<String> visible) {
    return switch (dice.below(depth == 0 ? 5 : 8)) {
      case 0, 1 -> column(own) + " " + filters.operator() + " " + column(visible);
      case 5 -> "exists (" + select(depth - 1, visible) + ")";
      case 6 ->
          column(own)
              + dice.pick(" in", " not in", " = any", " > all")
              + " (select "
              + dice.pick("id", "k", "j")
              + " from ("
              + select(depth - 1, visible)
              + ") "
              + alias()
              + ")";
      default -> filters.key(dice.pick(own));
    };
  }

  private String column(List<String> from) {
    return dice.<String>pick(from) + "." + dice.pick("id", "id", "k", "k", "j", "i");
  }

  private String alias() {
    return "t" + aliases++;
  }
}
