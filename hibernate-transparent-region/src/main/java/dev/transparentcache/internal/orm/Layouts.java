package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.sql.BoundedMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.query.results.ResultBuilder;
import org.hibernate.query.results.ResultSetMapping;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata;
import org.jspecify.annotations.Nullable;

/** The ways in which the rows of one planned statement are read. Each has entries of its own. */
final class Layouts {
  private static final int MAX_LAYOUTS = 16;

  private final BoundedMap<Object, Layout> byDescription = new BoundedMap<>(MAX_LAYOUTS);
  private volatile @Nullable Recent recent;

  private record Recent(JdbcValuesMappingProducer producer, Layout layout) {}

  Layout of(SelectCall call) {
    JdbcValuesMappingProducer producer = call.producer();
    SharedSessionContractImplementor session = call.context().getSession();
    if (call.isNative()) {
      // Hibernate shares a query plan between native mappings that are equal.
      Layout known = byDescription.get(describeNative(producer));
      return known != null
          ? known
          : byDescription.get(describeNative(producer.cacheKeyInstance()), key -> new Layout());
    }
    Recent last = recent;
    if (last == null || !last.producer().equals(producer)) {
      last =
          new Recent(producer, byDescription.get(describe(producer, session), key -> new Layout()));
      recent = last;
    }
    return last.layout();
  }

  /** The builder for a basic result class is new each time, and equal only to itself. */
  private static Object describeNative(JdbcValuesMappingProducer producer) {
    if (producer instanceof ResultSetMapping mapping
        && mapping.getResultBuilders().stream().anyMatch(Layouts::isForResultClass)) {
      return mapping.getResultBuilders().stream()
          .map(builder -> isForResultClass(builder) ? builder.getJavaType() : builder)
          .toList();
    }
    return producer;
  }

  /** By name, since its package differs between versions. */
  private static boolean isForResultClass(ResultBuilder builder) {
    return builder.getClass().getName().endsWith(".ImplicitResultClassBuilder");
  }

  /** A Criteria query that is built again has a new mapping with the same description. */
  private static Object describe(
      JdbcValuesMappingProducer producer, SharedSessionContractImplementor session) {
    JdbcValuesMetadata none =
        Proxies.of(
            JdbcValuesMetadata.class,
            (proxy, method, arguments) -> {
              throw new UnsupportedOperationException();
            });
    JdbcValuesMapping mapping;
    try {
      mapping = producer.resolve(none, session.getLoadQueryInfluencers(), session.getFactory());
    } catch (UnsupportedOperationException needsTheResultSet) {
      return producer;
    }
    List<Object> description = new ArrayList<>();
    description.add(Arrays.toString(mapping.getValueIndexesToCacheIndexes()));
    for (SqlSelection selection : mapping.getSqlSelections()) {
      JdbcMapping type = selection.getExpressionType().getSingleJdbcMapping();
      description.add(
          List.of(
              selection.getValuesArrayPosition(),
              type.getJdbcType(),
              type.getJdbcJavaType().getJavaType()));
    }
    return description;
  }
}
