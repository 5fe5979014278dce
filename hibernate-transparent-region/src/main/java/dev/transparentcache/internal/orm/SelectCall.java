package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.BindRecorder;
import dev.transparentcache.internal.jdbc.Rehearsal;
import dev.transparentcache.internal.signature.Uncacheable;
import java.io.InputStream;
import java.io.Reader;
import java.lang.reflect.Method;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.hibernate.CacheMode;
import org.hibernate.LockMode;
import org.hibernate.LockOptions;
import org.hibernate.query.spi.Limit;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.exec.internal.StandardStatementCreator;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesMappingProducerStandard;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.hibernate.sql.results.spi.ListResultsConsumer;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.SingleResultConsumer;
import org.jspecify.annotations.Nullable;

/** One call of Hibernate's select executor, whose argument types differ between versions. */
final class SelectCall {
  private static final ClassValue<Method> PRODUCER_GETTERS =
      new ClassValue<>() {
        @Override
        protected Method computeValue(Class<?> type) {
          try {
            return type.getMethod("getJdbcValuesMappingProducer");
          } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
          }
        }
      };

  private final JdbcOperation operation;
  private final JdbcParameterBindings bindings;
  private final ExecutionContext context;
  private final @Nullable Object[] arguments;
  private @Nullable JdbcValuesMappingProducer producer;

  /** Of {@code list} or {@code executeQuery}, which begin with the same four. */
  SelectCall(@Nullable Object[] arguments) {
    this.operation = (JdbcOperation) Objects.requireNonNull(arguments[0]);
    this.bindings = (JdbcParameterBindings) Objects.requireNonNull(arguments[1]);
    this.context = (ExecutionContext) Objects.requireNonNull(arguments[2]);
    this.arguments = arguments;
  }

  String sql() {
    return operation.getSqlString();
  }

  ExecutionContext context() {
    return context;
  }

  QueryOptions options() {
    return context.getQueryOptions();
  }

  int parameterCount() {
    return operation.getParameterBinders().size();
  }

  /** As opposed to a loader's select. */
  boolean isQuery() {
    return context.hasQueryExecutionToBeAddedToStatistics();
  }

  /** From {@code getResultCount()}, which hides its query's options and reads past the cache. */
  boolean isCount() {
    return isQuery() && arguments[arguments.length - 1] instanceof SingleResultConsumer;
  }

  /** The same count, as a query without hints that returns a list. */
  SelectCall asList() {
    arguments[2] = CachingContext.neutral(context);
    arguments[arguments.length - 1] =
        ListResultsConsumer.instance(ListResultsConsumer.UniqueSemantic.NONE);
    return new SelectCall(arguments);
  }

  /** Spares Hibernate the key and the copy of the rows that it would make for the cache. */
  void turnCachingOff() {
    arguments[2] = CachingContext.of(context, false);
  }

  boolean optsOut() {
    return Boolean.FALSE.equals(options().isResultCachingEnabled())
        || cacheMode() != CacheMode.NORMAL;
  }

  boolean isNative() {
    return !(producer() instanceof JdbcValuesMappingProducerStandard);
  }

  CacheMode cacheMode() {
    CacheMode mode = options().getCacheMode();
    mode = mode != null ? mode : context.getSession().getCacheMode();
    return mode != null ? mode : CacheMode.NORMAL;
  }

  boolean locks() {
    LockOptions locks = options().getLockOptions();
    LockMode mode = locks == null ? null : locks.findGreatestLockMode();
    return mode != null && mode != LockMode.NONE && mode != LockMode.READ;
  }

  /** Null if there is none. */
  @Nullable Limit limit() {
    Limit limit = options().getLimit();
    return limit == null || limit.isEmpty() ? null : limit;
  }

  ResultsConsumer<?, ?> consumer() {
    for (int i = arguments.length - 1; ; i--) {
      if (arguments[i] instanceof ResultsConsumer<?, ?> consumer) {
        return consumer;
      } else if (arguments[i] instanceof ListResultsConsumer.UniqueSemantic semantic) {
        return ListResultsConsumer.instance(semantic);
      }
    }
  }

  JdbcValuesMappingProducer producer() {
    if (producer == null) {
      try {
        producer =
            (JdbcValuesMappingProducer)
                PRODUCER_GETTERS.get(operation.getClass()).invoke(operation);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
    return producer;
  }

  /**
   * The values as the driver would get them, found by running Hibernate's binders on a recorder.
   */
  Object[] values() throws SQLException {
    for (JdbcParameterBinding binding : bindings.getBindings()) {
      Object value = binding.getBindValue();
      if (isReadOnce(value)) {
        throw new Uncacheable("it binds a stream or a large object, which can be read only once");
      }
    }
    List<JdbcParameterBinder> binders = operation.getParameterBinders();
    BindRecorder recorder = new BindRecorder(binders.size());
    PreparedStatement statement = recorder.statement();
    Rehearsal rehearsal = Rehearsal.current();
    rehearsal.binding(true);
    try {
      for (int i = 0; i < binders.size(); i++) {
        binders.get(i).bindParameterValue(statement, i + 1, bindings, context);
      }
    } finally {
      rehearsal.binding(false);
    }
    Object[] values = recorder.values();
    if (values == null) {
      throw new Uncacheable("it binds a value of a type that cannot be kept in a key");
    }
    return values;
  }

  /** The usual types come first, because ruling out an interface is slow. */
  private static boolean isReadOnce(@Nullable Object value) {
    return !(value instanceof Number || value instanceof String)
        && (value instanceof Blob
            || value instanceof Clob
            || value instanceof InputStream
            || value instanceof Reader);
  }

  @Nullable Object[] argumentsWith(ExecutionContext replacement) {
    arguments[2] = replacement;
    return arguments;
  }

  /** For the form of {@code executeQuery} that every other method ends in. */
  @Nullable Object[] fullArgumentsWith(
      ExecutionContext replacement, ResultsConsumer<?, ?> consumer) {
    return new Object[] {
      operation,
      bindings,
      replacement,
      arguments[3],
      find(Class.class, null),
      find(Integer.class, -1),
      find(
          JdbcSelectExecutor.StatementCreator.class,
          StandardStatementCreator.getStatementCreator(null)),
      consumer
    };
  }

  private @Nullable Object find(Class<?> type, @Nullable Object fallback) {
    for (int i = 4; i < arguments.length; i++) {
      if (type.isInstance(arguments[i])) {
        return arguments[i];
      }
    }
    return fallback;
  }
}
