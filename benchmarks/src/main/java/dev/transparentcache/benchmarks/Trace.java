package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.workloads.Workload;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** One thread's run of a fixed sequence of operations, and what each query answered. */
final class Trace {
  private static final long SEED = 1;

  private final List<Answer> answers = new ArrayList<>();

  private int reads;

  private record Answer(List<Object> query, long digest, boolean hit) {}

  /**
   * A trace against the uncached one.
   *
   * @param idealHits queries whose result was the same as at their last run
   * @param needless those of them that missed
   */
  record Verdict(int queries, int hits, int stale, int idealHits, int needless) {}

  Trace(Application application, Workload workload) {
    RandomGenerator random = new SplittableRandom(SEED);
    Workload.Queries queries =
        application.queries(
            (hql, maxRows, parameters, rows, hit) ->
                answers.add(
                    new Answer(List.of(hql, maxRows, List.of(parameters)), digest(rows), hit)));
    for (int i = 0; i < workload.traceLength(); i++) {
      Workload.Operation operation = workload.next(random);
      reads += operation.writes() ? 0 : 1;
      application.run(operation, queries);
    }
  }

  /** How many of its operations only read. */
  int reads() {
    return reads;
  }

  Verdict against(Trace uncached) {
    Map<List<Object>, Long> last = new HashMap<>();
    int hits = 0;
    int stale = 0;
    int idealHits = 0;
    int needless = 0;
    for (int i = 0; i < answers.size(); i++) {
      Answer right = uncached.answers.get(i);
      Answer given = answers.get(i);
      boolean unchanged = Objects.equals(last.put(right.query(), right.digest()), right.digest());
      hits += given.hit() ? 1 : 0;
      stale += given.digest() == right.digest() ? 0 : 1;
      idealHits += unchanged ? 1 : 0;
      needless += unchanged && !given.hit() ? 1 : 0;
    }
    return new Verdict(answers.size(), hits, stale, idealHits, needless);
  }

  private static long digest(List<?> rows) {
    return Arrays.deepToString(rows.toArray())
        .chars()
        .asLongStream()
        .reduce(0, (hash, c) -> (hash ^ c) * 0x100000001B3L);
  }
}
