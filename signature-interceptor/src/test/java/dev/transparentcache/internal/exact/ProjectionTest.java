package dev.transparentcache.internal.exact;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.internal.postgres.Attribute;
import dev.transparentcache.internal.postgres.ColumnType;
import dev.transparentcache.internal.postgres.Relation;
import dev.transparentcache.internal.sql.Tokens;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProjectionTest {
  private static final List<Relation> TABLES = List.of(table("a"), table("b"));
  private static final String PLAIN = "select x.id, x.n from a x where x.id = ?";
  private static final String JOINED =
      "select x.id, y.n from a x left join b y on y.id = x.n where x.id = ?";
  private static final String FILTERED =
      "select x.id from a x where (x.n between 1 and ?) and x.id = ?";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          plain    | select t.n, t.id from a t where t.n > random()                              | [[1, 0]]
          plain    | select t.id, t.n, u.n, u.id from a t left join a u on u.n = t.id            | [[0, 1], [3, 2]]
          plain    | select t.id, u.id from a t join b u on u.id = t.n                           | [[0, 1]]
          plain    | select t.id, u.id from a t left join b u on u.id = t.n                      | []
          plain    | select t.id, t.n + 0 from a t                                               | []
          plain    | select t.id, t.n from b t                                                   | []
          plain    | select t.id, t.n from a t group by rollup (t.id, t.n)                       | []
          joined   | select t.id, u.n from a t left join b u on u.id = t.n                       | [[0, 1]]
          joined   | select t.id, u.n from a t join b u on u.id = t.n and u.n > 1                | [[0, 1]]
          joined   | select t.id, u.n from a t left join b u on u.id = t.n and u.n > 1           | []
          joined   | select t.id, u.n from a t left join b u on u.id = t.id                      | []
          filtered | select t.id from a t where t.id > ? and t.n between 1 and ?                 | [[0]]
          filtered | select t.id from a t where t.id > ? or t.id < 0 and t.n between 1 and ?     | []
          filtered | select t.id from a t left join b u on t.n between 1 and ?                   | []
          filtered | select t.id from a t where case when true and t.n between 1 and ? and true then false else true end | []
          """)
  void findsTheOutputsThatAnswerALookup(String lookup, String select, String expected) {
    String sql = Map.of("plain", PLAIN, "joined", JOINED, "filtered", FILTERED).get(lookup);
    assertThat(Projection.find(KeyLookup.of(exact(sql), TABLES), exact(select)))
        .map(Projection::outputs)
        .hasToString(expected);
  }

  @Test
  void otherParametersTakeTheSelectsValues() {
    assertThat(
            Projection.find(
                    KeyLookup.of(exact(FILTERED), TABLES),
                    exact("select t.id from a t where t.id > ? and t.n between 1 and ?"))
                .get(0)
                .parameters())
        .isEqualTo(Map.of(0, 1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select x.id from a x where x.n = ?",
        "select x.id from a x where x.id = ? or x.n = 1",
        "select x.id from a x left join b y on y.n = x.id where x.id = ?",
        "select x.id from a x where x.id = ? limit 0",
        "select x.id from (select 1 id) x where x.id = ?"
      })
  void isNoLookup(String sql) {
    assertThat(KeyLookup.of(exact(sql), TABLES)).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select * from a",
        "select t.id from a t union select 1",
        "select t.id from b u right join a t on true",
        "select t.id from a t for update",
        "with a as (select 1 id) select t.id from a t",
        "select (select t.id from b t) from a t",
        "select t.id from a t left join b u join b v on true on true",
        "select t.id from a t (n, id)",
        "select distinct on (t.n) t.id from a t"
      })
  void hasNoExactForm(String sql) {
    assertThat(exact(sql)).isNull();
  }

  @Test
  void keepsEveryClause() {
    ExactQuery query =
        exact(
            "select distinct t.n, count(*) as c from s.a as t, b where t.n is distinct from ? group"
                + " by t.n having count(*) > 1 and true order by 2 desc, t.n limit ? offset 3");
    assertThat(query.distinct()).isTrue();
    assertThat(query.tables())
        .map(ExactQuery.Table::name)
        .containsExactly(List.of("s", "a"), List.of("b"));
    assertThat(
            List.of(
                query.outputs(), query.filters(), query.groups(), query.having(), query.order()))
        .map(List::size)
        .containsExactly(2, 1, 1, 2, 2);
    assertThat(query.rowLimit().parts())
        .containsExactly(
            new Clause.Text("limit"),
            new Clause.Parameter(1),
            new Clause.Text("offset"),
            new Clause.Text("3"));
  }

  private static ExactQuery exact(String sql) {
    return ExactQuery.of(new Tokens(sql));
  }

  private static Relation table(String name) {
    ColumnType integer = ColumnType.of(ColumnType.Kind.INTEGER);
    Attribute id = new Attribute(1, "id", true, false, 0, "int4", true, false, integer);
    return new Relation(
        1,
        0,
        new Relation.Summary(name, name, 0, null, null, false, 0),
        List.of(id, new Attribute(2, "n", false, false, 0, "int4", true, false, integer)),
        List.of(new Relation.Index(2, "key", true, false, List.of(id))));
  }
}
