package dev.transparentcache.internal.orm;

import dev.transparentcache.hibernate.TransparentCacheSettings;
import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.jdbc.SignatureInspector;
import dev.transparentcache.internal.match.PageEnd;
import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Uncacheable;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.results.jdbc.spi.JdbcValues;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowReader;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.descriptor.java.MutabilityPlan;
import org.hibernate.type.descriptor.jdbc.BasicExtractor;
import org.jspecify.annotations.Nullable;

/**
 * Reads a select's rows a second time for the cache. The rows that Hibernate offers lack the
 * columns it had no use for, and share their values with the entities.
 */
final class RowCapture {
  private final SignatureInspector inspector;
  private final SharedSessionContractImplementor session;
  private final @Nullable Page page;
  private final int pageSize;
  private final long maxBytes;

  private final List<Object> rows = new ArrayList<>();
  private final List<SqlSelection> selections = new ArrayList<>();
  private final List<JavaType<Object>> types = new ArrayList<>();
  private List<Object> pageEnd = List.of();
  private long bytes = Sizes.ENTRY;
  private boolean mutable;
  private @Nullable String abandoned;

  RowCapture(
      SignatureInspector inspector,
      SharedSessionContractImplementor session,
      @Nullable Page page,
      int pageSize,
      long maxBytes) {
    this.inspector = inspector;
    this.session = session;
    this.page = page;
    this.pageSize = pageSize;
    this.maxBytes = maxBytes;
  }

  /** The consumer, with this capture looking at each row just before it does. */
  ResultsConsumer<?, ?> watch(ResultsConsumer<?, ?> consumer) {
    return Proxies.of(
        ResultsConsumer.class,
        (proxy, method, arguments) -> {
          if (arguments != null
              && arguments[0] instanceof JdbcValues values
              && arguments[arguments.length - 1] instanceof RowReader<?> reader) {
            attempt(() -> begin(values.getValuesMapping()));
            arguments[arguments.length - 1] =
                Proxies.of(
                    RowReader.class,
                    (readerProxy, readerMethod, readerArguments) -> {
                      if (readerMethod.getName().equals("readRow")) {
                        attempt(this::readRow);
                      }
                      return Proxies.forward(reader, readerMethod, readerArguments);
                    });
          }
          return Proxies.forward(consumer, method, arguments);
        });
  }

  /** Throws {@link Uncacheable} if the rows could not all be kept. */
  List<Object> rows() {
    if (abandoned != null) {
      throw new Uncacheable(abandoned);
    }
    return rows;
  }

  List<Object> pageEnd() {
    return pageEnd;
  }

  long bytes() {
    return bytes;
  }

  boolean hasMutableValues() {
    return mutable;
  }

  List<MutabilityPlan<Object>> copiers() {
    return types.stream().map(JavaType::getMutabilityPlan).toList();
  }

  private void attempt(Faults.Attempt<Object> step) {
    if (abandoned == null
        && Faults.contain("copying a row", reason -> abandoned = reason, step) == null) {
      rows.clear();
    }
  }

  @SuppressWarnings("unchecked") // each type gets only the values of its own extractor
  private Object begin(JdbcValuesMapping mapping) {
    int[] cacheIndexes = mapping.getValueIndexesToCacheIndexes();
    SqlSelection[] kept = new SqlSelection[mapping.getRowToCacheSize()];
    for (SqlSelection selection : mapping.getSqlSelections()) {
      int index = cacheIndexes[selection.getValuesArrayPosition()];
      if (index >= 0) {
        kept[index] = selection;
      }
    }
    for (SqlSelection selection : kept) {
      selections.add(selection);
      types.add((JavaType<Object>) typeOf(selection));
    }
    return checkSize();
  }

  /** Hibernate 6.6 leaves the columns of a native query's entity without an expression type. */
  private static JavaType<?> typeOf(SqlSelection selection) {
    if (selection.getExpressionType() != null) {
      JdbcMapping mapping = selection.getExpressionType().getSingleJdbcMapping();
      Copies.requireInRow(mapping.getJdbcType());
      return mapping.getJdbcJavaType();
    } else if (selection.getJdbcValueExtractor() instanceof BasicExtractor<?> extractor) {
      Copies.requireInRow(extractor.getJdbcType());
      return extractor.getJavaType();
    }
    throw new Uncacheable("the type of one of its columns is unknown, so it cannot be copied");
  }

  private Object readRow() throws SQLException {
    ResultSet result = inspector.rows();
    if (result == null) {
      throw new Uncacheable("it did not run as it was analysed");
    }
    // Always an array: Hibernate takes a lone value that is an array for the row itself.
    Object[] row = new Object[selections.size()];
    for (int i = 0; i < row.length; i++) {
      SqlSelection selection = selections.get(i);
      row[i] =
          selection
              .getJdbcValueExtractor()
              .extract(result, selection.getJdbcResultSetIndex(), session);
      mutable |=
          Copies.isMutable(
              row[i], types.get(i).getMutabilityPlan(), types.get(i).getJavaTypeClass());
    }
    rows.add(row);
    bytes += Sizes.of(row);
    if (page != null && rows.size() == pageSize && inspector.wasExtended()) {
      pageEnd = PageEnd.read(page, result);
    }
    return checkSize();
  }

  private Object checkSize() {
    if (bytes > maxBytes) {
      throw new Uncacheable(
          "its result is larger than " + TransparentCacheSettings.MAX_RESULT_SIZE);
    }
    return rows;
  }
}
