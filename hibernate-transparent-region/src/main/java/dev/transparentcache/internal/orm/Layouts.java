package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.Proxies;
import dev.transparentcache.internal.sql.BoundedMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMetadata;
import org.jspecify.annotations.Nullable;

/** The ways in which the rows of one planned statement are read. Each has entries of its own. */
final class Layouts {
  private static final int MAX_LAYOUTS = 16;

  private final BoundedMap<List<?>, Layout> byDescription = new BoundedMap<>(MAX_LAYOUTS);
  private volatile @Nullable Recent recent;

  private record Recent(JdbcValuesMappingProducer producer, Class<?> inspector, Layout layout) {}

  Layout of(SelectCall call) {
    JdbcValuesMappingProducer producer = call.producer();
    SharedSessionContractImplementor session = call.context().getSession();
    // An inspector that a session brings along may rewrite what the factory's leaves alone.
    Object sessionInspector =
        session
            .getJdbcCoordinator()
            .getJdbcSessionOwner()
            .getJdbcSessionContext()
            .getStatementInspector();
    Class<?> inspector = sessionInspector == null ? Void.class : sessionInspector.getClass();
    if (call.isNative()) {
      // Hibernate shares a query plan between native mappings that are equal.
      Layout known = byDescription.get(List.of(producer, inspector));
      return known != null
          ? known
          : byDescription.get(List.of(producer.cacheKeyInstance(), inspector), key -> new Layout());
    }
    Recent last = recent;
    if (last == null || !last.producer().equals(producer) || !last.inspector().equals(inspector)) {
      last =
          new Recent(
              producer,
              inspector,
              byDescription.get(
                  List.of(describe(producer, session), inspector), key -> new Layout()));
      recent = last;
    }
    return last.layout();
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
