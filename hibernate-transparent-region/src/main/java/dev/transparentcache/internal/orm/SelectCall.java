package dev.transparentcache.internal.orm;

import dev.transparentcache.internal.jdbc.BindRecorder;
import dev.transparentcache.internal.jdbc.ObservedConnection;
import dev.transparentcache.internal.jdbc.ProbedSelect;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.store.Subject;
import java.io.InputStream;
import java.io.Reader;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.hibernate.LockMode;
import org.hibernate.LockOptions;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.loader.ast.spi.CascadingFetchProfile;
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
import org.hibernate.sql.results.spi.RowTransformer;
import org.hibernate.sql.results.spi.SingleResultConsumer;
import org.jspecify.annotations.Nullable;

/** One call of Hibernate's select executor, with the defaults of its shorter forms filled in. */
record SelectCall(
    JdbcOperation operation,
    JdbcParameterBindings bindings,
    ExecutionContext context,
    SharedSessionContractImplementor session,
    QueryOptions options,
    @Nullable RowTransformer<?> transformer,
    @Nullable Class<?> resultType,
    int expectedRows,
    JdbcSelectExecutor.StatementCreator creator,
    ResultsConsumer<?, ?> consumer) {

  /** Null for a form that this does not know. Results that scroll are read after the call. */
  static @Nullable SelectCall of(@Nullable Object[] arguments) {
    if (arguments.length < 5
        || !(arguments[2] instanceof ExecutionContext context)
        || context.isScrollResult()) {
      return null;
    }
    Class<?> resultType = null;
    int expectedRows = -1;
    JdbcSelectExecutor.StatementCreator creator =
        StandardStatementCreator.getStatementCreator(null);
    ResultsConsumer<?, ?> consumer = null;
    for (int i = 4; i < arguments.length; i++) {
      Object argument = arguments[i];
      if (argument instanceof Class<?> type) {
        resultType = type;
      } else if (argument instanceof Integer count) {
        expectedRows = count;
      } else if (argument instanceof ListResultsConsumer.UniqueSemantic semantic) {
        consumer = ListResultsConsumer.instance(semantic);
      } else if (argument instanceof ResultsConsumer<?, ?> given) {
        consumer = given;
      } else if (argument instanceof JdbcSelectExecutor.StatementCreator given) {
        creator = given;
      } else if (argument != null) {
        return null;
      }
    }
    return consumer == null
        ? null
        : new SelectCall(
            (JdbcOperation) Objects.requireNonNull(arguments[0]),
            (JdbcParameterBindings) Objects.requireNonNull(arguments[1]),
            context,
            context.getSession(),
            context.getQueryOptions(),
            (RowTransformer<?>) arguments[3],
            resultType,
            expectedRows,
            creator,
            consumer);
  }

  String sql() {
    return operation.getSqlString();
  }

  JdbcValuesMappingProducer producer() {
    return VersionedCalls.producerOf(operation);
  }

  int parameterCount() {
    return operation.getParameterBinders().size();
  }

  /** As opposed to a loader's select. */
  boolean isQuery() {
    return context.hasQueryExecutionToBeAddedToStatistics();
  }

  /** From {@code getResultCount()}, which hides its query's options. */
  boolean isCount() {
    return consumer instanceof SingleResultConsumer;
  }

  boolean isNative() {
    return !(producer() instanceof JdbcValuesMappingProducerStandard);
  }

  /**
   * The same call without its cacheable hint, which would lead Hibernate down its cache's paths.
   */
  SelectCall withoutHint() {
    if (!Boolean.TRUE.equals(options.isResultCachingEnabled())) {
      return this;
    }
    ExecutionContext plain = new UncachedContext(context);
    return new SelectCall(
        operation,
        bindings,
        plain,
        session,
        plain.getQueryOptions(),
        transformer,
        resultType,
        expectedRows,
        creator,
        consumer);
  }

  /** Whether the session's inspector would leave a statement as it is. */
  boolean passesInspector(String statement) {
    return ProbedSelect.passes(
        statement,
        session
                .getJdbcCoordinator()
                .getJdbcSessionOwner()
                .getJdbcSessionContext()
                .getStatementInspector()
            ::inspect);
  }

  /** Whether the application has asked for its rows to be fetched a few at a time. */
  boolean streamsRows() {
    Integer size =
        options.getFetchSize() != null
            ? options.getFetchSize()
            : session.getFactory().getSessionFactoryOptions().getJdbcFetchSize();
    return size != null && size > 0;
  }

  boolean locks() {
    LockOptions locks = options().getLockOptions();
    LockMode mode = locks == null ? null : locks.findGreatestLockMode();
    return (mode != null && mode != LockMode.NONE && mode != LockMode.READ)
        || !VersionedCalls.isPlainSelect(operation);
  }

  /** What {@code refresh} or {@code merge} is loading for, or null. */
  @Nullable CascadingFetchProfile cascade() {
    return session().getLoadQueryInfluencers().getEnabledCascadingFetchProfile();
  }

  /** Null if there is none. */
  @Nullable Limit limit() {
    Limit limit = options().getLimit();
    return limit == null || limit.isEmpty() ? null : limit;
  }

  /**
   * What the eviction API calls the entry of this load. It has no identifier if that cannot be
   * told.
   */
  Subject subjectIn(CachedRole role) {
    LoadKind kind = LoadKind.of(context);
    Object id =
        kind == LoadKind.BY_ID
            ? context.getEntityId()
            : kind == LoadKind.COLLECTION ? context.getCollectionKey().getKey() : null;
    Subject subject = id == null ? null : role.subjectOf(id, session, session);
    return subject != null ? subject : role.anyId();
  }

  /** The values as the driver would get them. */
  Object[] values(SessionState state) throws SQLException {
    Object[] plain = PlainTypes.values(operation.getParameterBinders(), bindings);
    return plain != null ? plain : recordedValues(state);
  }

  /** Runs Hibernate's binders on a recorder. */
  private Object[] recordedValues(SessionState state) throws SQLException {
    boolean plain = true;
    for (JdbcParameterBinding binding : bindings.getBindings()) {
      Object value = binding.getBindValue();
      // The usual types come first, because ruling out an interface is slow.
      if (!(value instanceof Number || value instanceof String)) {
        plain = false;
        if (value instanceof Blob
            || value instanceof Clob
            || value instanceof InputStream
            || value instanceof Reader) {
          throw new Uncacheable("it binds a stream or a large object, which can be read only once");
        }
      }
    }
    List<JdbcParameterBinder> binders = operation.getParameterBinders();
    BindRecorder recorder = new BindRecorder(binders.size());
    PreparedStatement statement = recorder.statement();
    // A binder asks the session's connection for an array. A filter's value is in no binding.
    ObservedConnection connection =
        plain && binders.size() == bindings.getBindings().size() ? null : state.handle();
    try {
      if (connection != null) {
        connection.rehearse(true);
      }
      for (int i = 0; i < binders.size(); i++) {
        binders.get(i).bindParameterValue(statement, i + 1, bindings, context);
      }
    } finally {
      if (connection != null) {
        connection.rehearse(false);
      }
    }
    Object[] values = recorder.values();
    if (values == null) {
      throw new Uncacheable("it binds a value of a type that cannot be kept in a key");
    }
    return values;
  }
}
