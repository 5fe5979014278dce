package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.sql.Effect;
import dev.transparentcache.internal.sql.Mutation;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells its connection what each execution may have done. */
public final class ObservedStatement implements InvocationHandler {
  private final ObservedConnection connection;
  private final Statement statement;
  private final @Nullable ProbedSelect probed;
  private final @Nullable WriteBinds binds;
  private Effect prepared;
  private boolean rowsOnlyRead;

  ObservedStatement(
      ObservedConnection connection,
      Statement statement,
      Effect prepared,
      @Nullable ProbedSelect probed) {
    this.connection = connection;
    this.statement = statement;
    this.prepared = prepared;
    this.probed = probed;
    this.binds =
        prepared.mutation() == null || !connection.wantsWrittenValues()
            ? null
            : new WriteBinds(prepared.mutation());
  }

  /**
   * Hibernate's selects write nothing through their rows, and are spared a proxy on each column.
   */
  public static PreparedStatement forReading(PreparedStatement statement) {
    ObservedStatement observed = Proxies.handler(statement, ObservedStatement.class);
    if (observed != null) {
      observed.rowsOnlyRead = true;
    }
    return statement;
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    Object result = call(proxy, method, arguments);

    return method.getReturnType() == ResultSet.class && !rowsOnlyRead
        ? ObservedChild.of(ResultSet.class, result, connection, (Statement) proxy)
        : result;
  }

  private @Nullable Object call(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    String name = method.getName();
    if (name.startsWith("set") && arguments != null && arguments.length > 1) {
      if (probed != null) {
        probed.binds().record(method, arguments);
      }
      arguments[1] = RecordedArray.unwrap(arguments[1]);
      if (binds != null) {
        Proxies.forward(statement, method, arguments);
        binds.set(name, arguments);
        return null;
      }
    } else if (name.startsWith("execute")) {
      Effect effect =
          arguments != null && arguments[0] instanceof String sql
              ? connection.effectOf(sql)
              : prepared;
      if ((effect.sets() || (effect.locks() && name.equals("executeQuery")))
          && statement.getFetchSize() > 0) {
        connection.noteStreaming(this);
      }
      if (probed != null && name.equals("executeQuery")) {
        Object rows =
            connection.execute(
                effect,
                () -> probed.executeQuery((PreparedStatement) statement, connection.link()));
        connection.noteProbe(Objects.requireNonNull(probed.probe()));
        return rows;
      }
      return execute(effect, method, arguments);
    } else if (name.equals("addBatch") && arguments != null && arguments[0] instanceof String sql) {
      prepared = prepared.plus(connection.effectOf(sql));
    } else if (name.equals("addBatch") && binds != null) {
      binds.addBatch();
    } else if (name.equals("close")) {
      connection.noteClosed(this);
    } else if (name.equals("getConnection")) {
      return connection.proxy();
    } else if (name.equals("unwrap")) {
      return connection.unwrap(proxy, statement, method, arguments);
    } else if (name.equals("equals") || name.equals("hashCode")) {
      return Proxies.identity(proxy, method, arguments);
    }
    return Proxies.forward(statement, method, arguments);
  }

  private @Nullable Object execute(
      Effect effect, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    boolean batch = method.getName().endsWith("Batch");
    Mutation mutation = effect.mutation();
    List<RowWrite> writes =
        mutation == null
            ? null
            : binds != null && arguments == null
                ? binds.execute(batch)
                : List.of(new RowWrite(mutation, new Object[0]));
    Object result =
        connection.execute(effect, writes, () -> Proxies.forward(statement, method, arguments));
    if (batch && binds != null) {
      binds.batchRan();
    }
    return result;
  }
}
