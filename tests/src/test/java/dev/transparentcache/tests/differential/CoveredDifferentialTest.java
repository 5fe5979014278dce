package dev.transparentcache.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.internal.orm.CacheProvider;
import dev.transparentcache.internal.report.ReuseWay;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Read;
import dev.transparentcache.tests.support.Warnings;
import jakarta.persistence.PersistenceException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Narrower, overlapping and just wider variants of cached queries; every answer must equal the
 * uncached one. {@code -Ddifferential.reads} sets the checked reads, and {@code
 * -Ddifferential.seed} the seed.
 */
class CoveredDifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int READS = Integer.getInteger("differential.reads", 3000);
  private static final int IDS = 30;
  private static final int READS_PER_SET = 270;
  private static final int READS_PER_EVICTION = 30;

  private static final Samples.Column PRICE =
      new Samples.Column(
          "price",
          "numeric",
          true,
          List.of(),
          List.of(
              0,
              1L,
              new BigDecimal("2.500"),
              new BigDecimal("-0.001"),
              new BigDecimal("99999.99999")),
          List.of(2.5));
  private static final List<Samples.Column> COLUMNS =
      Stream.concat(Stream.of(PRICE), Samples.COLUMNS.stream()).toList();

  private final Dice dice = new Dice(SEED, IDS);
  private final Chains chains = new Chains(dice);
  private final Map<String, Integer> outcomes = new TreeMap<>();
  private final ThreadLocal<String> lastOutcome = new ThreadLocal<>();
  private App app;

  @Test
  void everyAnswerFromOtherRowsEqualsTheUncachedOne() {
    try (Warnings warnings = new Warnings();
        App started =
            App.with(Samples.schema(), Chains.SCHEMA)
                .option("withdraw", false)
                .option("reuse_rows", "always")
                .start()) {
      app = started;
      app.cache().listen(this::note);
      Samples.TABLES.forEach(
          table ->
              app.writeOutside(
                  IntStream.rangeClosed(1, IDS - 4)
                      .mapToObj(id -> chains.insert(table, id))
                      .toArray(String[]::new)));
      for (int set = 0; set * READS_PER_SET < READS; set++) {
        run(new Variants(dice, COLUMNS.get(set % COLUMNS.size())));
      }
      int all = outcomes.values().stream().mapToInt(Integer::intValue).sum();
      System.out.printf("seed %d, %d reads%n", SEED, all);
      outcomes.forEach(
          (outcome, count) ->
              System.out.printf(Locale.ROOT, "%-10s %5.1f%%%n", outcome, 100.0 * count / all));
      assertThat(outcomes).containsKeys("covered", "completed", "miss");
      assertThat(warnings.messages()).isEmpty();
      assertThat(
              app.cache().report().lines().filter(line -> line.matches(".*SQL state (?!22003).*")))
          .isEmpty();
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError("With -Ddifferential.seed=" + SEED + ": " + e.getMessage(), e);
    }
  }

  private void run(Variants variants) {
    for (int read = 0; read < READS_PER_SET; read++) {
      if (read % READS_PER_EVICTION == 0) {
        app.factory().getCache().evictAllRegions();
      } else if (read % 100 == 50) {
        Writers.during(
            app,
            () -> new Chains(dice.fork())::transaction,
            () -> attempt(() -> readOf(variants.next()).run().rows()));
      } else if (dice.oneIn(12)) {
        app.write(chains.transaction());
      }
      check(variants.next());
    }
  }

  private void check(Variants.Query query) {
    Read read = readOf(query);
    long completed = completions();
    List<String> answer = attempt(() -> read.run().rows());
    String outcome = completions() > completed ? "completed" : lastOutcome.get();
    List<String> expected = attempt(read::uncached);
    Supplier<String> description =
        () -> outcome + ": " + query.sql() + " " + Arrays.toString(query.values());
    if (query.order() != Variants.Order.TIES) {
      assertThat(answer).as(description).isEqualTo(expected);
    } else {
      assertThat(sortKeys(answer)).as(description).isEqualTo(sortKeys(expected));
      if (outcome.equals("covered")) {
        assertThat(answer).as(description).containsExactlyInAnyOrderElementsOf(expected);
      }
    }
    outcomes.merge(outcome, 1, Integer::sum);
  }

  /** The driver cannot read NaN as a BigDecimal, which is an answer too. */
  private List<String> attempt(Supplier<List<String>> read) {
    try {
      return read.get();
    } catch (PersistenceException e) {
      if (!Writers.sqlState(e).equals("22003")) {
        throw e;
      }
      lastOutcome.set("failed");
      return List.of("22003");
    }
  }

  /** The report of each shape would take longer than the read. */
  private long completions() {
    return CacheProvider.shapesOf(app.factory())
        .orElseThrow()
        .totals()
        .reuses()
        .getOrDefault(ReuseWay.COMPLETED, 0L);
  }

  private Read readOf(Variants.Query query) {
    Read read = app.sql(query.sql(), query.values());
    return query.order() == Variants.Order.NONE ? read : read.ordered();
  }

  private void note(TransparentCache.Event event) {
    if (event.kind() != TransparentCache.Event.Kind.EVICTION) {
      lastOutcome.set(
          event.reason().equals("covered")
              ? "covered"
              : event.kind().name().toLowerCase(Locale.ROOT));
    }
  }

  private static List<String> sortKeys(List<String> rows) {
    return rows.stream().map(row -> row.split(", ", -1)[0]).toList();
  }
}
