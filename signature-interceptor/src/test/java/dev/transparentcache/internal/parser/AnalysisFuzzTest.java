package dev.transparentcache.internal.parser;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.HiddenWriters;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.postgres.Routine;
import dev.transparentcache.internal.signature.Plan;
import dev.transparentcache.internal.signature.SignatureMode;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.Effect;
import dev.transparentcache.internal.sql.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Whatever the text, the analysis ends in a plan or a reason. {@code -Dfuzz.rounds} runs longer.
 */
@Timeout(120)
class AnalysisFuzzTest {
  private static final long SEED = Long.getLong("fuzz.seed", 1);
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 4000);

  private static final List<String> CORPUS =
      List.of(
          "select t . id , s from t where id = ? and ( s like ? escape '' or k in ( 1 , 2 , ? ) )"
              + " order by s desc nulls last , 1 limit ? offset 2",
          "select count ( * ) filter ( where k > 1 ) , max ( id ) over ( partition by k order by id"
              + " rows between 1 preceding and current row ) from t group by id , k having sum ( k"
              + " ) > 1",
          "with recursive w ( id ) as ( select id from t union all select u . k from t u join w on"
              + " w . id = u . id ) select * from w where id not in ( select k from t )",
          "select a . * from t a left join ( t b join t c using ( id ) ) on b . k = a . id full"
              + " join lateral ( select k from t limit 1 ) d on true where not exists ( select 1"
              + " from t where k = a . k )",
          "select distinct on ( k ) cast ( s as varchar ( 3 ) ) , s :: text , case when k is null"
              + " then - 1 else 2.5e3 end from t where ( id , k ) >= ( ? , ? ) and k = any ( ? )"
              + " fetch first 2 rows only",
          "( select id from t where lower ( s ) ilike '%' || ? || '%' ) except ( select x from ("
              + " values ( 1 ) ) v ( x ) , unnest ( array [ 1 , 2 ] ) u ) order by 1",
          "select extract ( year from timestamp with time zone '2020-01-01' at time zone 'UTC' ) ,"
              + " s collate \"C\" from only public . t where k between 1 and 2 and s is not"
              + " distinct from $x$ y $x$ /* c */ -- d");

  private static final List<String> NOISE =
      List.of(
          "'",
          "\"",
          "$$",
          "/*",
          "??",
          "->>",
          "{",
          ";",
          ".",
          "e'\\''",
          "0x1F",
          "1e",
          "1.2.3",
          "99999999999999999999",
          "1e999999999999",
          "\u0000",
          "é",
          "n_1",
          "n_99999",
          "null",
          "natural",
          "is",
          "all",
          "row",
          "()");

  private static final Relation TABLE =
      new Relation(
          1,
          0,
          new Relation.Summary("t", "t", 0, null, null, false, 0),
          List.of(column(1, "id", "int4"), column(2, "k", "int4"), column(3, "s", "text")),
          List.of(new Relation.Index(2, "t_pkey", true, false, List.of(column(1, "id", "int4")))));

  private static final Names NAMES =
      new Names() {
        @Override
        public Relation relation(String schema, String name) {
          if (!name.equals("t")) {
            throw new Uncacheable("no such table");
          }
          return TABLE;
        }

        @Override
        public Routine.Purity purity(String function) {
          return Routine.Purity.IMMUTABLE;
        }

        @Override
        public boolean isAggregate(String function) {
          return Set.of("count", "sum", "min", "max", "avg").contains(function);
        }

        @Override
        public boolean hidesUserCode(String operatorOrType) {
          return false;
        }
      };

  @Test
  void theCorpusItselfIsPlanned() {
    CORPUS.forEach(sql -> assertThat(outcome(sql)).as(sql).isEqualTo("planned"));
  }

  @Test
  void mutatedStatementsNeverBreakTheAnalysis() {
    Random random = new Random(SEED);
    List<String> words =
        Stream.concat(CORPUS.stream().flatMap(sql -> Stream.of(sql.split(" "))), NOISE.stream())
            .toList();
    int planned = 0;
    for (int round = 0; round < ROUNDS; round++) {
      List<String> tokens =
          new ArrayList<>(List.of(CORPUS.get(random.nextInt(CORPUS.size())).split(" ")));
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(tokens.size());
        String word =
            random.nextInt(4) == 0
                ? NOISE.get(random.nextInt(NOISE.size()))
                : words.get(random.nextInt(words.size()));
        switch (random.nextInt(4)) {
          case 0 -> tokens.remove(at);
          case 1 -> tokens.add(at, word);
          case 2 -> tokens.set(at, word);
          default ->
              tokens.addAll(
                  at,
                  List.copyOf(tokens.subList(at, Math.min(tokens.size(), at + random.nextInt(8)))));
        }
      }
      planned += outcome(String.join(" ", tokens)).equals("planned") ? 1 : 0;
    }
    assertThat(planned).as("mutants that got past the parser").isGreaterThan(ROUNDS / 20);
  }

  @Test
  void inputPastALimitGetsItsReason() {
    assertThat(outcome("select 1" + " ".repeat(1 << 20))).contains("longer than");
    assertThat(outcome("select " + "(".repeat(1000) + "1" + ")".repeat(1000))).contains("nests");
    assertThat(outcome("select 1 from t t0" + repeat(150, i -> " join t t" + (i + 1) + " on true")))
        .contains("more than 100");
    assertThat(
            outcome(
                "with w0 as (select 1)"
                    + repeat(
                        60, i -> ", w" + (i + 1) + " as (select 1 from w" + i + " a, w" + i + " b)")
                    + " select 1 from w60"))
        .contains("more than 100");
  }

  @Test
  void inputJustWithinTheLimitsEnds() {
    assertThat(
            outcome(
                "select 1 from t t0"
                    + repeat(
                        98,
                        i -> " left join t t" + (i + 1) + " on t" + (i + 1) + ".k = t" + i + ".id")
                    + " where t98.s = ?"))
        .isEqualTo("planned");
    assertThat(outcome("select id from t where id in (0" + repeat(5000, i -> ",?") + ")"))
        .isEqualTo("planned");
    assertThat(outcome("select id from t where id = 0" + repeat(2000, i -> " or k = " + i)))
        .isEqualTo("planned");
    for (String sql :
        List.of(
            "select id from t where " + "(not ".repeat(39) + "k = 1" + ")".repeat(39),
            "select id from t where " + "not ".repeat(15_000) + "k = 1",
            "select " + "- ".repeat(20_000) + "1",
            "select id from t where s like ?" + " || ?".repeat(10_000),
            "select " + "abs(1 + (select ".repeat(19) + "1" + "))".repeat(19))) {
      assertThat(outcome(sql)).matches("planned|.*(nests|syntax|took more).*");
    }
  }

  private static String outcome(String sql) {
    try {
      assertThat(Effect.of(new Tokens(sql), HiddenWriters.NONE)).isNotNull();
      Plan.of(QueryParser.parse(sql, NAMES, true), SignatureMode.BLOOM).captures();
      return "planned";
    } catch (Uncacheable e) {
      return e.reason();
    } catch (RuntimeException | StackOverflowError e) {
      throw new AssertionError(
          "With -Dfuzz.seed=" + SEED + ": " + sql.substring(0, Math.min(sql.length(), 400)), e);
    }
  }

  private static String repeat(int count, IntFunction<String> part) {
    return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining());
  }

  private static Attribute column(int number, String name, String type) {
    return new Attribute(
        number,
        name,
        false,
        false,
        0,
        type,
        true,
        false,
        ColumnType.of(ColumnType.Kind.named(type)));
  }
}
