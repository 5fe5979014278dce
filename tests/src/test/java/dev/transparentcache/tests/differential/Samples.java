package dev.transparentcache.tests.differential;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Collectors;

/** The columns of the test tables, each with a few awkward values that collide often. */
final class Samples {
  /**
   * One column.
   *
   * @param literals what is written, and compared with as SQL text
   * @param parameters what is bound, where the comparison is exact
   * @param blurred what is bound, where rounding or a time zone makes it inexact
   */
  record Column(
      String name,
      String type,
      boolean exact,
      List<String> literals,
      List<?> parameters,
      List<?> blurred) {}

  private static final UUID LOW = UUID.fromString("00000000-0000-0000-0000-00000000000a");
  private static final UUID HIGH = UUID.fromString("f0000000-0000-0000-8000-00000000000b");
  private static final LocalDateTime NOON = LocalDateTime.of(2020, 1, 1, 12, 0);
  private static final List<String> WORDS =
      List.of(
          "",
          "a",
          "A",
          "ab",
          "aB ",
          "b",
          "é",
          "ß",
          "a%b",
          "a_b",
          "\uFFFD",
          "😀",
          "long common prefix 1",
          "long common prefix 2");
  private static final List<String> WORD_LITERALS =
      WORDS.stream().map(word -> "'" + word + "'").toList();

  static final List<String> PATTERNS =
      List.of(
          "a%",
          "%b%",
          "_",
          "a\\%%",
          "%",
          "long common%2",
          "%common prefix 1",
          "A_%",
          "%😀",
          "%ss%",
          "É%");

  static final List<Column> COLUMNS =
      List.of(
          exact(
              "i",
              "int",
              List.of("-1", "0", "1", "2", "3", "2147483647"),
              List.of(-1, 0, 1, 2L, (short) 3, Integer.MAX_VALUE),
              new BigDecimal("1.5"),
              2.0),
          exact(
              "l",
              "bigint",
              List.of("0", "5", "9007199254740993", "-9223372036854775807", "9223372036854775807"),
              List.of(0L, 5, 9007199254740993L, Long.MIN_VALUE, Long.MAX_VALUE),
              9007199254740992.0),
          exact(
              "n",
              "numeric",
              List.of("10.5", "10.50", "0", "-0.001", "1e30", "'NaN'", "'Infinity'"),
              List.of(new BigDecimal("10.500"), BigDecimal.ZERO, 10, new BigDecimal("1e30")),
              10.5,
              -0.001f),
          exact(
              "f8",
              "float8",
              List.of("0.1", "0", "'-0'", "'NaN'", "'Infinity'", "'-Infinity'", "1e-300"),
              List.of(0.1, 0.0, -0.0, Double.NaN, Double.POSITIVE_INFINITY, new BigDecimal("0.1")),
              0.1f),
          exact("flag", "boolean", List.of("true", "false"), List.of(true, false)),
          exact("s", "text collate \"C\"", WORD_LITERALS, WORDS),
          exact(
              "u",
              "uuid",
              List.of("'" + LOW + "'", "'" + HIGH.toString().toUpperCase(Locale.ROOT) + "'"),
              List.of(LOW, HIGH)),
          exact(
              "d",
              "date",
              List.of("'2020-01-01'", "'2020-01-02'", "'infinity'", "'1600-02-29'"),
              List.of(NOON.toLocalDate(), LocalDate.of(2020, 1, 2)),
              NOON),
          exact(
              "ts",
              "timestamp",
              List.of(
                  "'2020-01-01 12:00'",
                  "'2020-01-01 12:00:00.000001'",
                  "'-infinity'",
                  "'2021-03-28 02:30'"),
              List.of(NOON, NOON.plusNanos(1000)),
              NOON.plusNanos(600),
              NOON.plusNanos(400),
              NOON.toLocalDate(),
              NOON.toInstant(ZoneOffset.UTC)),
          exact(
              "tz",
              "timestamptz",
              List.of(
                  "'2020-01-01 12:00+00'",
                  "'2020-01-01 17:30+05:30'",
                  "'2020-01-01 12:00-08'",
                  "'infinity'"),
              List.of(NOON.toInstant(ZoneOffset.UTC), NOON.atOffset(ZoneOffset.ofHours(-8))),
              NOON,
              NOON.plusNanos(600).toInstant(ZoneOffset.UTC)),
          exact(
              "tm",
              "time",
              List.of("'00:00'", "'12:00'", "'12:00:00.5'"),
              List.of(LocalTime.MIDNIGHT, LocalTime.NOON)),
          exact("e", "mood", List.of("'sad'", "'ok'", "'happy'"), List.of()),
          inexact(
              "f4",
              "real",
              List.of("0.1", "0.5", "16777217", "'NaN'", "'-0'"),
              List.of(0.1, 0.1f, 0.5f, 16777217, 0.0)),
          inexact(
              "old",
              "date",
              List.of("'0044-03-15 BC'", "'1500-01-01'", "'10000-01-01'", "'2020-01-01'"),
              List.of(LocalDate.of(1500, 1, 1), NOON.toLocalDate())),
          inexact("icu", "text collate \"en-x-icu\"", WORD_LITERALS, WORDS),
          inexact("ci", "citext", WORD_LITERALS, WORDS),
          inexact("nd", "text collate caseless", WORD_LITERALS, WORDS),
          inexact("ch", "char(20)", WORD_LITERALS, WORDS));

  static final List<String> TABLES = List.of("a", "b", "c");

  private Samples() {}

  static String schema() {
    StringBuilder sql =
        new StringBuilder(
            """
            create extension citext;
            create type mood as enum ('sad', 'ok', 'happy');
            create collation caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
            create sequence marks;
            """);
    for (String table : TABLES) {
      sql.append("create table ")
          .append(table)
          .append(" (id int primary key, k int, j int not null, mark bigint, ")
          .append(
              COLUMNS.stream()
                  .map(column -> column.name() + " " + column.type())
                  .collect(Collectors.joining(", ")))
          .append(");");
      for (String index :
          List.of(
              "k",
              "i, icu desc",
              "n",
              "f8 desc",
              "s",
              "ts",
              "tz",
              "d",
              "e",
              "f4",
              "icu",
              "ci",
              "nd nulls first",
              "ch",
              "flag, j")) {
        sql.append("create index on ").append(table).append(" (").append(index).append(");");
      }
    }
    return sql
        + """
        create view joined as select a.id, b.k, a.j, b.i from a left join b on b.k = a.id and b.s in ('a', 'b', 'ab') where a.i >= 0;
        create view counted as select k as id, k, 1 as j, count(*)::int as i from c where flag group by k;
        """;
  }

  private static Column exact(
      String name, String type, List<String> literals, List<?> parameters, Object... blurred) {
    return new Column(name, type, true, literals, parameters, List.of(blurred));
  }

  private static Column inexact(
      String name, String type, List<String> literals, List<?> parameters) {
    return new Column(name, type, false, literals, parameters, List.of());
  }
}
