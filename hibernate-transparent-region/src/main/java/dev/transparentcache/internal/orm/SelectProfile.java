package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.exact.ExactQuery;
import dev.transparentcache.internal.exact.KeyLookup;
import dev.transparentcache.internal.exact.Projection;
import dev.transparentcache.internal.plan.WatchedPlan;
import dev.transparentcache.internal.rows.Reading;
import dev.transparentcache.internal.sql.BoundedMap;
import dev.transparentcache.internal.sql.Tokens;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/** What is remembered of one statement's text. */
final class SelectProfile {
  private static final int MAX_VARIANTS = 16;

  private final @Nullable ExactQuery exact;
  private final boolean readsOptedOutTable;

  /** Keys share one instance of each, which also makes comparing them quick. */
  private final BoundedMap<Reading, Reading> readings = new BoundedMap<>(MAX_VARIANTS);

  /** By the plan of the load. */
  private final BoundedMap<WatchedPlan, List<Projection>> projections =
      new BoundedMap<>(4L * MAX_VARIANTS);

  private volatile @Nullable ColumnReaders recent;

  SelectProfile(String sql, boolean readsOptedOutTable) {
    this.exact = ExactQuery.of(new Tokens(sql));
    this.readsOptedOutTable = readsOptedOutTable;
  }

  boolean readsOptedOutTable() {
    return readsOptedOutTable;
  }

  ColumnReaders readers(JdbcValuesMapping mapping) {
    ColumnReaders readers = recent;
    if (readers == null || !readers.fit(mapping)) {
      readers = new ColumnReaders(mapping, reading -> readings.get(reading, Function.identity()));
      recent = readers;
    }
    return readers;
  }

  /** Read from the text alone, so a select that is not cached itself needs no analysis. */
  Optional<ExactQuery> exact() {
    return Optional.ofNullable(exact);
  }

  /** The ways in which this statement's rows answer the load. */
  List<Projection> projections(WatchedPlan load, KeyLookup lookup) {
    return projections.get(
        load, key -> exact().map(select -> Projection.find(lookup, select)).orElse(List.of()));
  }
}
