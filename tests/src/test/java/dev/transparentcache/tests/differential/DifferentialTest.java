package dev.transparentcache.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Modes;
import dev.transparentcache.tests.support.Read;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;

/**
 * Random queries and writes, with eviction alone; every cached answer must equal the uncached one.
 * {@code -Ddifferential.reads} sets the checked reads for each mode, and {@code
 * -Ddifferential.seed} the seed.
 */
class DifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int READS = Integer.getInteger("differential.reads", 2500);
  private static final int QUERIES = 92;
  private static final int REPLACED_EACH_ROUND = 3;

  private final Dice dice = new Dice(SEED, 12);
  private final Writes writes = new Writes(dice);
  private final List<Case> cases = new ArrayList<>();
  private final Map<Shape, Tally> tallies = new EnumMap<>(Shape.class);
  private App app;

  @Entity(name = "Row")
  @jakarta.persistence.Table(name = "a")
  static class Row {
    @Id int id;
    Long mark;
    Boolean flag;
    String s;
    UUID u;
    LocalDate d;
    LocalDateTime ts;
    LocalTime tm;
  }

  private static final class Case {
    Shape shape;
    String description;
    Read read;
    List<String> last;
    boolean cached;
  }

  private static final class Tally {
    int reads;
    int hits;
    int unchanged;
    int needless;
    final List<String> needlessAfterOneStatement = new ArrayList<>();
  }

  @ParameterizedTest
  @Modes
  void everyCachedAnswerEqualsTheUncachedOne(String mode) throws Exception {
    try (App started =
        App.with(Samples.schema())
            .option("withdraw", false)
            .entities(Row.class)
            .set("hibernate.hbm2ddl.auto", "none")
            .signatures(mode)
            .option("keep_current", false)
            .option("forecast_writes", "always")
            .option("reuse_rows", false)
            .start()) {
      app = started;
      Samples.TABLES.forEach(
          table ->
              app.writeOutside(
                  IntStream.rangeClosed(1, 9)
                      .mapToObj(id -> writes.insert(table, id))
                      .toArray(String[]::new)));
      while (cases.size() < QUERIES) {
        Stream.of(Shape.values()).forEach(shape -> cases.add(newCase(shape)));
      }
      for (int round = 0; round * QUERIES < READS; round++) {
        String[] statements = write(round);
        cases.forEach(one -> check(one, statements));
        for (int i = 0; i < REPLACED_EACH_ROUND; i++) {
          int slot = dice.below(QUERIES);
          cases.set(slot, newCase(i == 0 ? Shape.NESTED : dice.pick(List.of(Shape.values()))));
        }
      }
      report(mode);
    } catch (Exception | AssertionError e) {
      throw new AssertionError(
          "With -Ddifferential.seed=" + SEED + " in mode " + mode + ": " + e.getMessage(), e);
    }
  }

  private Case newCase(Shape shape) {
    Filters filters = new Filters(dice);
    String sql = shape.generate(dice, filters);
    Case one = new Case();
    one.shape = shape;
    one.description = sql + " " + Arrays.deepToString(filters.parameters());
    one.read =
        shape.isHql() ? app.hql(sql, filters.parameters()) : app.sql(sql, filters.parameters());
    if (shape.name().contains("TOP_N")) {
      one.read = one.read.ordered();
    }
    try {
      one.last = one.read.uncached();
    } catch (PersistenceException e) {
      // PostgreSQL cannot plan some full joins.
      if (Writers.sqlState(e).equals("0A000")) {
        return newCase(shape);
      }
      throw e;
    }
    one.read.run();
    one.cached = one.read.run().hit();
    assertThat(one.cached)
        .as(
            () ->
                "the second run is a hit: "
                    + one.description
                    + " "
                    + app.cache().shapes().stream()
                        .flatMap(known -> known.reasons().stream())
                        .filter(reason -> reason.startsWith("Ran"))
                        .toList())
        .isTrue();
    return one;
  }

  /** Returns what was written, or nothing if several threads wrote. */
  private String[] write(int round) throws Exception {
    if (round % 10 == 9) {
      Writers.during(
          app,
          () -> new Writes(dice.fork())::transaction,
          () -> cases.forEach(one -> one.read.run()));
      return new String[0];
    }
    String[] statements = round % 3 == 2 ? writes.transaction() : new String[] {writes.next()};
    if (dice.oneIn(2)) {
      app.write(statements);
    } else {
      app.writeOutside(String.join(";", statements));
    }
    return statements;
  }

  private void check(Case one, String[] statements) {
    long bypasses = app.cache().health().counts().bypasses();
    Read.Answer answer = one.read.run();
    // On a starved machine a read can give up waiting for a drain, which evicts nothing.
    boolean lookedUp = bypasses == app.cache().health().counts().bypasses();
    List<String> expected = one.read.uncached();
    assertThat(answer.rows())
        .as(() -> one.description + " after " + Arrays.toString(statements))
        .isEqualTo(expected);
    Tally tally = tallies.computeIfAbsent(one.shape, shape -> new Tally());
    tally.reads++;
    tally.hits += answer.hit() ? 1 : 0;
    if (statements.length > 0 && one.cached && lookedUp && expected.equals(one.last)) {
      tally.unchanged++;
      tally.needless += answer.hit() ? 0 : 1;
      if (!answer.hit() && statements.length == 1) {
        tally.needlessAfterOneStatement.add(one.description + " after " + statements[0]);
      }
    }
    one.last = expected;
    one.cached = lookedUp;
  }

  private void report(String mode) {
    StringBuilder table =
        new StringBuilder(
            String.format(
                "signatures=%s, seed %d%n%-16s %8s %8s %10s %9s%n",
                mode, SEED, "shape", "reads", "hits", "unchanged", "needless"));
    tallies.forEach(
        (shape, tally) ->
            table.append(
                String.format(
                    Locale.ROOT,
                    "%-16s %8d %8d %10d %8.1f%%%n",
                    shape,
                    tally.reads,
                    tally.hits,
                    tally.unchanged,
                    100.0 * tally.needless / Math.max(1, tally.unchanged))));
    System.out.print(table);
    assertThat(tallies)
        .containsOnlyKeys(Shape.values())
        .allSatisfy((shape, tally) -> assertThat(tally.hits).as("hits of %s", shape).isPositive());
    if (mode.equals("auto") || mode.equals("predicate")) {
      tallies.forEach(
          (shape, tally) ->
              assertThat(shape.isExact() ? tally.needlessAfterOneStatement : List.of())
                  .as("needless evictions of %s", shape)
                  .isEmpty());
    }
  }
}
