package dev.transparentcache.benchmarks.indexes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A baseline that skipped work would flatter itself, and one that lost entries its rival. */
class StructuresTest {
  @ParameterizedTest
  @EnumSource
  void eachAgreesWithAPlainList(IndexBenchmark.Structure structure) {
    IndexBenchmark.Index index = IndexBenchmark.create(structure);
    Random random = new Random(1);
    Map<Span, Runnable> present = new LinkedHashMap<>();
    for (int i = 0; i < 10_000; i++) {
      long key = random.nextInt(3000);
      if (random.nextInt(3) > 0) {
        Span span = new Span(i, key, key + random.nextInt(10));
        present.put(span, index.insert().apply(span));
      } else if (random.nextBoolean() && !present.isEmpty()) {
        present.remove(present.keySet().iterator().next()).run();
      } else {
        List<Span> expected = present.keySet().stream().filter(span -> span.covers(key)).toList();
        assertThat(index.invalidate().apply(key))
            .as("step %d of seed 1", i)
            .containsExactlyInAnyOrderElementsOf(expected);
        expected.forEach(span -> present.remove(span).run());
      }
    }
  }
}
