package dev.transparentcache.internal.orm;

import java.lang.reflect.Method;
import java.util.Arrays;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingState;
import org.jspecify.annotations.Nullable;

/** Asks the session which select is building an entity. */
final class Holders {
  /** Null in Hibernate versions that lack it. */
  private static final @Nullable Method PROCESSING_STATE =
      Arrays.stream(EntityHolder.class.getMethods())
          .filter(method -> method.getName().equals("getJdbcValuesProcessingState"))
          .findAny()
          .orElse(null);

  private static final boolean OFFERS_ONLY_WHAT_IT_BUILDS =
      org.hibernate.Version.getVersionString().startsWith("6.");

  private Holders() {}

  /**
   * Hibernate 7 also offers the session's copy of an enhanced entity, however old, when a select
   * adds a lazy attribute to it.
   */
  static boolean isBuiltBy(
      ExecutionContext select, boolean outermost, EntityPersister persister, Object id) {
    if (OFFERS_ONLY_WHAT_IT_BUILDS
        || !persister.getBytecodeEnhancementMetadata().isEnhancedForLazyLoading()) {
      return true;
    }
    SharedSessionContractImplementor session = select.getSession();
    EntityHolder holder =
        session
            .getPersistenceContextInternal()
            .getEntityHolder(session.generateEntityKey(id, persister));
    if (holder == null || holder.getEntityInitializer() == null) {
      return false;
    }
    try {
      return outermost
          || (PROCESSING_STATE != null
              && PROCESSING_STATE.invoke(holder) instanceof JdbcValuesSourceProcessingState builder
              && select.equals(builder.getExecutionContext()));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
