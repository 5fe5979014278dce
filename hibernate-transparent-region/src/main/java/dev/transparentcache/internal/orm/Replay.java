package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.rows.ReplayResultSet;
import dev.transparentcache.internal.rows.ResultRows;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.query.TupleTransformer;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.internal.ResultsHelper;
import org.hibernate.sql.results.internal.RowTransformerStandardImpl;
import org.hibernate.sql.results.internal.RowTransformerTupleTransformerAdapter;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesResultSetImpl;
import org.hibernate.sql.results.jdbc.spi.JdbcValues;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingOptions;
import org.hibernate.sql.results.spi.RowTransformer;
import org.jspecify.annotations.Nullable;

/**
 * Feeds stored rows to the readers that Hibernate uses for rows from the database. It starts after
 * the statement, because Hibernate's executor would count one, and from version 7 take a
 * connection.
 */
final class Replay implements JdbcValuesSourceProcessingOptions {
  private final SelectCall call;

  private Replay(SelectCall call) {
    this.call = call;
  }

  static @Nullable Object run(
      SelectCall call, JdbcValuesMapping mapping, ColumnReaders.Known columns, ResultRows rows)
      throws Throwable {
    // Throws if the transaction has timed out, as preparing the statement would.
    call.session().getJdbcCoordinator().determineRemainingTransactionTimeOutPeriod();
    Boolean readOnly = call.options().isReadOnly();
    if (readOnly == null) {
      return new Replay(call).read(mapping, columns, rows);
    }
    PersistenceContext loaded = call.session().getPersistenceContextInternal();
    boolean usual = loaded.isDefaultReadOnly();
    loaded.setDefaultReadOnly(readOnly);
    try {
      return new Replay(call).read(mapping, columns, rows);
    } finally {
      loaded.setDefaultReadOnly(usual);
    }
  }

  @Override
  public @Nullable Object getEffectiveOptionalObject() {
    return call.context().getEntityInstance();
  }

  @Override
  public @Nullable String getEffectiveOptionalEntityName() {
    return null;
  }

  @Override
  public @Nullable Object getEffectiveOptionalId() {
    return call.context().getEntityId();
  }

  @Override
  public boolean shouldReturnProxies() {
    return true;
  }

  @SuppressWarnings("unchecked") // the transformer and the type come from one call
  private @Nullable Object read(
      JdbcValuesMapping mapping, ColumnReaders.Known columns, ResultRows rows) throws Throwable {
    ReplayResultSet replay = new ReplayResultSet(columns.reading(), rows);
    StoredAccess access = new StoredAccess(call.session(), replay, rows.count());
    int[] plainSlots = columns.plainSlots();
    JdbcValues values =
        new JdbcValuesResultSetImpl(
            access, null, null, call.options(), false, mapping, null, call.context()) {
          @Override
          public @Nullable Object getCurrentRowValue(int index) {
            return plainSlots[index] < 0
                ? super.getCurrentRowValue(index)
                : replay.stored(plainSlots[index]);
          }
        };
    return VersionedCalls.consume(
        call,
        values,
        this,
        ResultsHelper.createRowReader(
            call.session().getFactory(),
            (RowTransformer<Object>) transformer(mapping),
            (Class<Object>) call.resultType(),
            values));
  }

  private RowTransformer<?> transformer(JdbcValuesMapping mapping) {
    RowTransformer<?> given = call.transformer();
    if (given != null) {
      return given;
    }
    TupleTransformer<?> ofQuery = call.options().getTupleTransformer();
    return ofQuery == null
        ? RowTransformerStandardImpl.instance()
        : new RowTransformerTupleTransformerAdapter<>(
            mapping.getDomainResults().stream()
                .map(DomainResult::getResultVariable)
                .toArray(String[]::new),
            ofQuery);
  }
}
