package dev.transparentcache.internal.orm;

import java.util.List;
import java.util.Map;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/**
 * The selects of Hibernate's loaders that may be cached, told by their execution contexts. One that
 * is not listed goes to the database: snapshots for dirty checking, generated values, and whatever
 * a later version adds.
 */
enum LoadKind {
  /** An entity, or its lazy attributes. */
  BY_ID,
  BY_NATURAL_ID,
  COLLECTION,
  /** Entities or collections whose keys the context does not tell: a batch, or a unique key. */
  SEVERAL,
  /** A bare context, which only some loads have to themselves. */
  PART,
  OTHER;

  private static final String LOADERS = "org.hibernate.loader.ast.internal.";

  private static final Map<String, LoadKind> BY_CONTEXT =
      Map.of(
          LOADERS + "SingleIdLoadPlan$SingleIdExecutionContext",
          BY_ID,
          LOADERS + "AbstractNaturalIdLoader$NaturalIdLoaderWithOptionsExecutionContext",
          BY_NATURAL_ID,
          LOADERS + "CollectionLoaderSingleKey$CollectionLoaderSingleKeyExecutionContext",
          COLLECTION,
          LOADERS + "SingleIdExecutionContext",
          SEVERAL,
          LOADERS + "ExecutionContextWithSubselectFetchHandler",
          SEVERAL,
          LOADERS + "SingleUniqueKeyEntityLoaderStandard$SingleUKEntityLoaderExecutionContext",
          SEVERAL,
          "org.hibernate.sql.exec.internal.BaseExecutionContext",
          PART);

  private static final ClassValue<LoadKind> KINDS =
      new ClassValue<>() {
        @Override
        protected LoadKind computeValue(Class<?> type) {
          return BY_CONTEXT.getOrDefault(type.getName(), OTHER);
        }
      };

  static LoadKind of(ExecutionContext context) {
    return KINDS.get(context.getClass());
  }

  /** The entity or collection that a load of this kind is for, or null if it is not cached. */
  @Nullable String loaded(JdbcValuesMapping mapping) {
    List<DomainResult<?>> results = mapping.getDomainResults();
    NavigablePath path = results.isEmpty() ? null : results.get(0).getNavigablePath();
    // The concrete type of a proxy, or one element of a collection.
    if (path == null
        || (this == PART
            && (results.size() > 1
                || !path.getLocalName().matches("\\{(discriminator|element)}")))) {
      return null;
    }
    while (path.getParent() != null) {
      path = path.getParent();
    }
    return path.getLocalName();
  }
}
