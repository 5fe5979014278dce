package dev.transparentcache.tests.differential;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes that make long chains of changes: to one row, under savepoints, and through triggers and
 * cascades.
 */
final class Chains {
  /**
   * What the tables of {@link Samples} gain. A user's trigger that sorts first logs its inner
   * update first.
   */
  static final String SCHEMA =
      Samples.TABLES.stream()
              .map(
                  table ->
                      "alter table "
                          + table
                          + " add price numeric, add cents numeric(8,2), add small int2, add doc"
                          + " jsonb, add tags int[], add note text;")
              .collect(Collectors.joining())
          + """
          create table bag (owner int references a on delete cascade on update cascade, word text, stars int);
          create table pair (x int, y int, amount int, primary key (x, y));
          create function meddle() returns trigger language plpgsql as $$ begin
            update a set cents = coalesce(cents, 0) + 1, j = j % 5 + 1 where id = new.id;
            update b set price = new.price where id = new.k;
            return null;
          end $$;
          create trigger a_meddle after update of small on a for each row execute function meddle();
          """;

  private final Dice dice;
  private final Writes writes;

  Chains(Dice dice) {
    this.dice = dice;
    this.writes = new Writes(dice);
  }

  String insert(String table, int id) {
    return writes.insert(table, id) + ";" + update(table, id);
  }

  String[] transaction() {
    String table = dice.pick(Samples.TABLES);
    int id = dice.id();
    return switch (dice.below(8)) {
      case 0 ->
          Stream.generate(() -> update(table, id)).limit(2 + dice.below(3)).toArray(String[]::new);
      case 1 ->
          new String[] {
            next(), "savepoint s", next(), update(table, id), "rollback to s", update(table, id)
          };
      case 2 ->
          new String[] {
            update(table, id),
            "delete from " + table + " where id = " + id,
            writes.insert(table, id)
          };
      case 3 -> Stream.generate(this::next).limit(2 + dice.below(4)).toArray(String[]::new);
      default -> new String[] {next()};
    };
  }

  private String next() {
    int id = dice.id();
    return switch (dice.below(14)) {
      case 0 ->
          "insert into bag select id, "
              + dice.pick("'a'", "'B'", "null")
              + ", "
              + dice.below(3)
              + " from a where id % 7 = "
              + id % 7;
      case 1 ->
          dice.pick("delete from bag", "update bag set stars = (stars + 1) % 3")
              + " where owner % 9 = "
              + id % 9;
      case 2 ->
          "insert into pair select "
              + id % 3
              + ", "
              + id
              + ", "
              + dice.below(9)
              + " where not exists (select from pair where y = "
              + id
              + ")";
      case 3 ->
          dice.pick(
                  "update pair set x = 2 - x",
                  "update pair set amount = amount + 1",
                  "delete from pair")
              + " where y % 8 = "
              + id % 8;
      case 4, 5, 6, 7 -> update(dice.pick(Samples.TABLES), id);
      default -> writes.next();
    };
  }

  private String update(String table, int id) {
    return "update "
        + table
        + " set "
        + Stream.generate(() -> dice.below(8))
            .limit(1 + dice.below(4))
            .distinct()
            .map(this::assignment)
            .collect(Collectors.joining(", "))
        + " where id = "
        + id;
  }

  private String assignment(int column) {
    return switch (column) {
      case 0 ->
          "price = "
              + dice.pick(
                  "1",
                  "2.5",
                  "2.50",
                  "-0.001",
                  "0",
                  "99999.99999",
                  "12345678901234567890.1",
                  "null");
      case 1 -> "cents = " + dice.pick("0.01", "5", "-7.25", "9999.99", "10000", "null");
      case 2 ->
          "small = " + dice.pick("0", "1", "2", "3", "-4", "null", dice.oneIn(6) ? "32767" : "7");
      case 3 -> "doc = " + dice.pick("'{\"n\": 1}'", "'{\"n\": 2, \"m\": []}'", "'[]'", "null");
      case 4 -> "tags = " + dice.pick("'{1}'", "'{1,2}'", "'{}'", "null");
      case 5 ->
          "note = "
              + dice.pick(
                  "'red fox'",
                  "'red hen'",
                  "chr(1)",
                  "repeat('fox ', 600)",
                  "repeat('hen ', 600)",
                  "repeat('x', 9000)",
                  "null");
      case 6 -> "j = " + dice.id();
      default -> "mark = nextval('marks')";
    };
  }
}
