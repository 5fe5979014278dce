package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.BindRecorder;
import dev.transparentcache.internal.store.Subject;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.Bindable;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.model.domain.NavigableRole;
import org.hibernate.type.descriptor.WrapperOptions;
import org.jspecify.annotations.Nullable;

/**
 * An entity, collection or natural id whose loads are cached.
 *
 * @param root the name under which the eviction API and the statistics know it
 * @param declared an annotation chose it and its region; otherwise {@code cache_all_queries} did
 * @param key the identifier, or the collection's key
 */
record CachedRole(
    Subject.Kind kind,
    String name,
    NavigableRole root,
    StoreRegion region,
    boolean declared,
    Bindable key) {

  Subject anyId() {
    return subject(List.of());
  }

  Subject subject(List<Object> boundId) {
    return new Subject(kind, root.getFullPath(), boundId);
  }

  /** Null if the identifier's values cannot be told. */
  @Nullable Subject subjectOf(
      Object id, @Nullable SharedSessionContractImplementor session, WrapperOptions options) {
    BindRecorder recorder = new BindRecorder(key.getJdbcTypeCount());
    PreparedStatement statement = recorder.statement();
    try {
      key.forEachJdbcValue(
          id,
          (index, value, mapping) -> bind(statement, index + 1, value, mapping, options),
          session);
    } catch (RuntimeException wrongType) {
      return id instanceof Integer || id instanceof Long ? subject(List.of(id)) : null;
    }
    Object[] values = recorder.values();
    return values == null ? null : subject(List.of(values));
  }

  @SuppressWarnings("unchecked") // the value comes from the same mapping
  private static void bind(
      PreparedStatement statement,
      int index,
      Object value,
      JdbcMapping mapping,
      WrapperOptions options) {
    try {
      mapping.getJdbcValueBinder().bind(statement, value, index, options);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
