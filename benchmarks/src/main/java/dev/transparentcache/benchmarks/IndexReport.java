package dev.transparentcache.benchmarks;

import dev.transparentcache.benchmarks.indexes.IndexBenchmark;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the JMH benchmark of the indexes, and sets each beside its baseline. */
final class IndexReport {
  private IndexReport() {}

  static void run(Report report) throws RunnerException {
    Map<List<String>, Map<String, Double>> scores = new LinkedHashMap<>();
    for (RunResult result :
        new Runner(new OptionsBuilder().include(IndexBenchmark.class.getName()).build()).run()) {
      scores
          .computeIfAbsent(
              List.of(
                  result.getParams().getParam("entries"),
                  result.getParams().getParam("insertPercent")),
              key -> new HashMap<>())
          .put(result.getParams().getParam("structure"), result.getPrimaryResult().getScore());
    }
    report.table(
        "The indexes, operations a second on two threads",
        "Entries|Inserts|Q-Tree|Interval tree|Ratio|BF-Tree|Trie|Ratio");
    scores.forEach(
        (key, byName) -> {
          double[] score =
              Arrays.stream(IndexBenchmark.Structure.values())
                  .mapToDouble(structure -> byName.getOrDefault(structure.name(), Double.NaN))
                  .toArray();
          report.row(
              "%,d|%s%%|%,.0f|%,.0f|%.1f|%,.0f|%,.0f|%.1f",
              Integer.parseInt(key.get(0)),
              key.get(1),
              score[0],
              score[1],
              score[0] / score[1],
              score[2],
              score[3],
              score[2] / score[3]);
        });
  }
}
