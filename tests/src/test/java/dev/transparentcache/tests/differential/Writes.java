package dev.transparentcache.tests.differential;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Random statements. Each gives the rows that it touches a new mark. */
final class Writes {
  private final Dice dice;

  Writes(Dice dice) {
    this.dice = dice;
  }

  String insert(String table, int id) {
    return "insert into "
        + table
        + " values ("
        + id
        + ", "
        + reference()
        + ", "
        + dice.id()
        + ", nextval('marks'), "
        + Samples.COLUMNS.stream().map(this::value).collect(Collectors.joining(", "))
        + ") on conflict do nothing";
  }

  String next() {
    String table = dice.pick(Samples.TABLES);
    int id = dice.id();
    String rows = dice.oneIn(8) ? " where k = " + id : " where id = " + id;
    String update = "update " + table + " set mark = nextval('marks'), ";
    return switch (dice.below(12)) {
      case 0, 1, 2 -> insert(table, id);
      case 3 -> "delete from " + table + rows;
      case 4 ->
          update
              + "id = "
              + id
              + " where id = "
              + dice.id()
              + " and not exists (select from "
              + table
              + " where id = "
              + id
              + ")";
      case 5, 6 -> update + "k = " + reference() + rows;
      case 7 -> update + "j = " + dice.id() + ", i = " + value(Samples.COLUMNS.get(0)) + rows;
      default ->
          update
              + Stream.generate(() -> dice.<Samples.Column>pick(Samples.COLUMNS))
                  .limit(1 + dice.below(5))
                  .distinct()
                  .map(column -> column.name() + " = " + value(column))
                  .collect(Collectors.joining(", "))
              + rows;
    };
  }

  /** Mostly over several tables. */
  String[] transaction() {
    return Stream.generate(this::next).limit(2 + dice.below(4)).toArray(String[]::new);
  }

  private String reference() {
    return dice.oneIn(8) ? "null" : Integer.toString(dice.id());
  }

  private String value(Samples.Column column) {
    return dice.oneIn(7) ? "null" : dice.pick(column.literals());
  }
}
