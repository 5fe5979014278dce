package dev.transparentcache.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.PersistenceException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** A random query whose entry lives long, and how its answers are judged. */
@SuppressWarnings("ArrayRecordComponent") // never changed
record KeptCase(Enum<?> shape, String sql, Object[] values) {
  /** An overflow, or a full join that cannot be planned, is an answer too. */
  private static final Set<String> FAILURES = Set.of("22003", "0A000");

  static KeptCase of(Enum<?> shape, Dice dice) {
    Filters filters = new Filters(dice);
    String sql =
        shape instanceof Shape plain
            ? plain.generate(dice, filters)
            : ((KeptShape) shape).generate(dice, filters);
    return new KeptCase(shape, sql, filters.parameters());
  }

  static boolean isFailure(List<String> answer) {
    return answer.size() == 1 && FAILURES.contains(answer.get(0));
  }

  List<String> run(App app) {
    return attempt(() -> read(app).run().rows());
  }

  /** Where rows tie, a page may show any of them. */
  void check(List<String> answer, App app, String circumstances) {
    List<String> expected = attempt(read(app)::uncached);
    Supplier<String> description =
        () -> sql + " " + Arrays.deepToString(values) + ", " + circumstances;
    if (shape != KeptShape.TIES) {
      assertThat(answer).as(description).isEqualTo(expected);
    } else {
      assertThat(sortKeys(answer)).as(description).isEqualTo(sortKeys(expected));
      assertThat(answer)
          .as(description)
          .doesNotHaveDuplicates()
          .isSubsetOf(app.sql(sql.substring(0, sql.lastIndexOf(" limit ")), values).uncached());
    }
  }

  private Read read(App app) {
    Read read =
        shape instanceof Shape plain && plain.isHql() ? app.hql(sql, values) : app.sql(sql, values);
    boolean ordered =
        shape instanceof Shape
            ? shape.name().contains("TOP_N")
            : sql.matches(".* order by [^)]*|.* order by .* limit .*");
    return ordered ? read.ordered() : read;
  }

  private static List<String> attempt(Supplier<List<String>> read) {
    try {
      return read.get();
    } catch (PersistenceException e) {
      if (!FAILURES.contains(Writers.sqlState(e))) {
        throw e;
      }
      return List.of(Writers.sqlState(e));
    }
  }

  private static List<String> sortKeys(List<String> rows) {
    return rows.stream().map(row -> row.split(", ", -1)[0]).toList();
  }
}
