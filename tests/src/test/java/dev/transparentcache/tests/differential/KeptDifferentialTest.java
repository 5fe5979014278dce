package dev.transparentcache.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.transparentcache.hibernate.TransparentCache;
import dev.transparentcache.tests.support.App;
import dev.transparentcache.tests.support.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Long-lived entries under chains of writes; every answer must equal the uncached one. {@code
 * -Ddifferential.reads} sets the checked reads for each mode, and {@code -Ddifferential.seed} the
 * seed.
 */
class KeptDifferentialTest {
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int READS = Integer.getInteger("differential.reads", 4000);
  private static final int IDS = 30;
  private static final int ROUNDS_PER_NEW_QUERY = 2;
  private static final List<String> OUTCOMES = List.of("patched", "repaired", "evicted");

  private final Dice dice = new Dice(SEED, IDS);
  private final Chains chains = new Chains(dice);
  private final List<KeptCase> cases = new ArrayList<>();
  private final Map<String, Map<String, Integer>> outcomes = new TreeMap<>();
  private final ThreadLocal<String> lastOutcome = new ThreadLocal<>();
  private App app;
  private int checked;

  @ParameterizedTest
  @ValueSource(strings = {"auto", "bloom"})
  void everyAnswerThatIsKeptCurrentEqualsTheUncachedOne(String mode) {
    try (Warnings warnings = new Warnings();
        App started =
            App.with(Samples.schema(), Chains.SCHEMA)
                .option("withdraw", false)
                .entities(DifferentialTest.Row.class)
                .set("hibernate.hbm2ddl.auto", "none")
                .signatures(mode)
                .option("keep_current", "always")
                // Answers from other entries would blur the shares of the first mode.
                .option("reuse_rows", mode.equals("bloom"))
                .start()) {
      app = started;
      app.cache().listen(this::note);
      Samples.TABLES.forEach(
          table ->
              app.writeOutside(
                  IntStream.rangeClosed(1, IDS - 4)
                      .mapToObj(id -> chains.insert(table, id))
                      .toArray(String[]::new)));
      Stream.of(KeptShape.values(), KeptShape.values(), KeptShape.values(), Shape.values())
          .flatMap(Stream::of)
          .forEach(shape -> cases.add(newCase(shape)));
      for (int round = 0; checked < READS; round++) {
        String written = write(round);
        // Those that are passed over have several batches to work in.
        cases.stream().filter(one -> !dice.oneIn(3)).forEach(one -> check(one, written));
        if (round % ROUNDS_PER_NEW_QUERY == 0) {
          int slot = dice.below(cases.size());
          cases.set(slot, newCase(cases.get(slot).shape()));
        }
      }
      report(mode);
      assertThat(warnings.messages()).isEmpty();
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError(
          "With -Ddifferential.seed=" + SEED + " in mode " + mode + ": " + e.getMessage(), e);
    }
  }

  private KeptCase newCase(Enum<?> shape) {
    KeptCase one = KeptCase.of(shape, dice);
    // A native query's first run only tells its columns, and its entry is an ordinary one.
    one.run(app);
    return one;
  }

  private String write(int round) {
    if (round % 10 == 9) {
      Writers.during(
          app,
          () -> new Chains(dice.fork())::transaction,
          () -> cases.forEach(one -> one.run(app)));
      return "concurrent writes";
    }
    String[] statements = chains.transaction();
    if (dice.oneIn(2)) {
      app.write(statements);
    } else {
      app.writeOutside("begin;" + String.join(";", statements) + ";commit");
    }
    return Arrays.toString(statements);
  }

  private void check(KeptCase one, String written) {
    List<String> answer = one.run(app);
    String outcome = KeptCase.isFailure(answer) ? "failed" : lastOutcome.get();
    one.check(answer, app, outcome + " after " + written);
    checked++;
    outcomes
        .computeIfAbsent(one.shape().name(), name -> new HashMap<>())
        .merge(outcome, 1, Integer::sum);
  }

  private void note(TransparentCache.Event event) {
    if (event.kind() == TransparentCache.Event.Kind.HIT) {
      lastOutcome.set(event.reason().isEmpty() ? "spared" : event.reason());
    } else if (event.kind() != TransparentCache.Event.Kind.EVICTION) {
      lastOutcome.set(event.kind() == TransparentCache.Event.Kind.MISS ? "evicted" : "uncached");
    }
  }

  private void report(String mode) {
    StringBuilder table =
        new StringBuilder(
            String.format(
                "signatures=%s, seed %d, %d reads%n%-17s %8s %8s %9s %8s%n",
                mode, SEED, checked, "shape", "changed", "patched", "repaired", "evicted"));
    outcomes.forEach(
        (shape, counts) -> {
          int[] each =
              OUTCOMES.stream().mapToInt(outcome -> counts.getOrDefault(outcome, 0)).toArray();
          double all = Math.max(1, Arrays.stream(each).sum());
          table.append(
              String.format(
                  Locale.ROOT,
                  "%-17s %8.0f %7.0f%% %8.0f%% %7.0f%%%n",
                  shape,
                  all,
                  100 * each[0] / all,
                  100 * each[1] / all,
                  100 * each[2] / all));
        });
    System.out.print(table);
    Stream.of(KeptShape.COLUMNS, KeptShape.PAGE, KeptShape.TOTALS, KeptShape.GROUPS)
        .forEach(
            shape ->
                assertThat(outcomes.get(shape.name())).as(shape.name()).containsKey("patched"));
    Stream.of(
            KeptShape.EXPRESSIONS,
            KeptShape.JOINED_PAGE,
            KeptShape.TOP_GROUPS,
            KeptShape.FAR_GROUPS)
        .forEach(
            shape ->
                assertThat(outcomes.get(shape.name())).as(shape.name()).containsKey("repaired"));
    assertThat(
            app.cache().upkeep().stream()
                .flatMap(
                    upkeep ->
                        upkeep.reasons().stream().map(reason -> reason + ": " + upkeep.sql())))
        .as("signs of a fault that a safeguard has caught")
        .noneMatch(
            reason ->
                reason.contains("did not continue")
                    || reason.matches("(?s).*SQL state (?!22003).*"));
  }
}
