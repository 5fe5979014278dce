package dev.transparentcache.internal.coverage;

import dev.transparentcache.internal.containment.Region;
import dev.transparentcache.internal.containment.Row;
import dev.transparentcache.internal.evaluation.Inexact;
import dev.transparentcache.internal.incremental.Evaluator;
import dev.transparentcache.internal.rows.ResultRows;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows that have been found for a region. */
final class Gathered {
  final List<CachedRow> rows = new ArrayList<>();
  final List<Part> parts = new ArrayList<>();

  /** Of each run of rows. */
  final List<Layout> layouts = new ArrayList<>();

  /** Null unless the rows come from a result that was cut off, after this row. */
  @Nullable CachedRow cutOffAt;

  /** Null if there is nothing more to find. */
  Region.@Nullable Bound missing;

  /** Takes the rows that pass the conditions, or throws {@link Inexact}. */
  void add(Layout layout, ResultRows stored, Region conditions) {
    layouts.add(layout);
    for (int i = 0; i < stored.count(); i++) {
      CachedRow row = layout.row(stored, i);
      if (passes(conditions, row)) {
        rows.add(row);
      }
    }
  }

  static boolean passes(Region conditions, Row row) {
    Evaluator.Verdict verdict = conditions.judge(row);
    if (verdict == Evaluator.Verdict.UNKNOWN) {
      throw Inexact.unknownValue();
    }
    return verdict == Evaluator.Verdict.IN;
  }
}
