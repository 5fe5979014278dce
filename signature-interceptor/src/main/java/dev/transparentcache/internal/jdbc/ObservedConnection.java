package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.match.RowWrite;
import dev.transparentcache.internal.postgres.ChangeLog;
import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.sql.Effect;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.Array;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One checkout of a connection, as Hibernate and the application see it. It tracks what the open
 * transaction may have done, and brackets every way of committing. One thread uses it at a time.
 */
public final class ObservedConnection implements InvocationHandler {
  private final Connection proxy = Proxies.of(Handle.class, this);
  private final ConnectionEvents events;
  private final Object tenant;
  private final Checkout checkout;
  private @Nullable Link link;

  /** The statement prepared last, if it is such a select. */
  private @Nullable ProbedSelect probed;

  /** Parameters are being bound only to be recorded. */
  private boolean rehearsing;

  /** Since the transaction began. */
  private Effect done = Effect.READS;

  /** Since the transaction began. */
  private WriteList written = new WriteList();

  /** Since the checkout. */
  private boolean contextTouched;

  /** The application holds an object of the driver, through which it can do anything unseen. */
  private boolean escaped;

  private boolean released;
  private boolean wrote;
  private long lastExecution;
  private long lastLock;

  /** Open statements whose calls go on running as their rows are fetched. */
  private final List<ObservedStatement> streaming = new ArrayList<>();

  private @Nullable SessionProbe probe;
  private long probedAt;
  private @Nullable Set<String> temporaryRelations;
  private @Nullable Set<Long> ownTables;

  /** What Hibernate holds. Asking it is much quicker than {@link Proxies#handler}. */
  public interface Handle extends Connection {
    ObservedConnection observer();
  }

  /** A call on a provider or the driver. */
  public interface Action {
    @Nullable Object run() throws Throwable;

    /** Runs one that returns something and throws no other checked exception. */
    static Object sql(Action action) throws SQLException {
      try {
        return Objects.requireNonNull(action.run());
      } catch (SQLException | RuntimeException | Error e) {
        throw e;
      } catch (Throwable e) {
        throw new SQLException(e);
      }
    }
  }

  public ObservedConnection(ConnectionEvents events, Object tenant, Checkout checkout) {
    this.events = events;
    this.tenant = tenant;
    this.checkout = checkout;
  }

  public static @Nullable ObservedConnection of(@Nullable Object connection) {
    return connection instanceof Handle handle ? handle.observer() : null;
  }

  public Connection proxy() {
    return proxy;
  }

  /** Connections of one tenant are expected to start with the same context. */
  public Object tenant() {
    return tenant;
  }

  public Connection open() throws SQLException {
    return checkout.open();
  }

  /** Whether it has left the pool. */
  public boolean isTaken() {
    return checkout.physical() != null;
  }

  /** Whether the connection has been declared read-only. */
  public boolean isReadOnly() {
    return checkout.isReadOnly();
  }

  public Link link() throws SQLException {
    if (released) {
      // The driver's connection may be another thread's by now.
      throw new SQLException("The connection has gone back to its pool", "08003");
    }
    if (link == null) {
      link = Link.ofCaller(open());
    }
    return link;
  }

  public boolean hasWritten() {
    return done.writes();
  }

  /** Whether it may have written since this was last asked, however that transaction ended. */
  public boolean takeWrote() {
    boolean before = wrote;
    wrote = false;
    return before || done.writes();
  }

  public boolean isContextTouched() {
    return contextTouched;
  }

  /** When a statement last returned, in {@link Ticks}. */
  public long lastExecution() {
    return lastExecution;
  }

  /** When a statement that may have got a lock last returned, in {@link Ticks}. */
  public long lastLock() {
    return lastLock;
  }

  /** Why nothing can be cached or served in this transaction, or null. */
  public @Nullable String obstacle() throws SQLException {
    if (escaped) {
      return "the application has unwrapped the connection, so its writes cannot be seen";
    } else if (done.alters()) {
      return "the transaction has run a statement that may change the schema";
    } else if (!streaming.isEmpty()) {
      return "the transaction is still fetching from a statement that may write or lock";
    }
    return lastExecution != 0 && link().hasFailed() ? "the transaction has failed" : null;
  }

  /** The connection's context, asked of the server if it may have changed. */
  public SessionProbe probe() throws SQLException {
    return probe == null ? noteProbe(SessionProbe.take(link())) : probe;
  }

  /** What a search_path means can change under a connection. */
  public void forgetProbeBefore(long moment) {
    if (probedAt <= moment) {
      forgetContext();
    }
  }

  public @Nullable SessionProbe knownProbe() {
    return probe;
  }

  /** The server knows better than any statement's text whether the transaction has written. */
  public SessionProbe noteProbe(SessionProbe taken) {
    probe = taken;
    probedAt = Ticks.now();
    if (taken.writing() && !done.writes()) {
      written.addAll(null);
    }
    done = new Effect(taken.writing() || done.alters(), done.sets(), done.alters(), done.locks());
    return taken;
  }

  public Set<String> temporaryRelations() throws SQLException {
    if (temporaryRelations == null) {
      temporaryRelations =
          probe().hasTemporarySchema() ? SessionProbe.temporaryRelations(link()) : Set.of();
    }
    return temporaryRelations;
  }

  /** Whether the open transaction may have written one of these tables, by any route. */
  public boolean mayHaveWritten(Set<Long> tables) throws SQLException {
    if (ownTables == null) {
      ownTables = ChangeLog.ownTables(link(), done.sets()).orElse(null);
    }
    return ownTables == null || !Collections.disjoint(ownTables, tables);
  }

  /** While this is on, an array is only recorded, which takes no connection. */
  public void rehearse(boolean now) {
    rehearsing = now;
  }

  /** Hands the connection back. A pool may commit what was left open. */
  public void release(Function<Connection, Action> closer) throws Throwable {
    Connection physical = checkout.physical();
    if (physical == null) {
      released = true;
      return;
    }
    if (contextTouched) {
      events.returningChanged(this);
    }
    try {
      endTransaction(closer.apply(physical));
    } finally {
      released = true;
    }
  }

  @Override
  public @Nullable Object invoke(
      Object self, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    String name = method.getName();
    if (method.getDeclaringClass() == Handle.class) {
      return this;
    } else if (method.getDeclaringClass() == Object.class) {
      return Proxies.identity(self, method, arguments);
    } else if (name.equals("createArrayOf")
        && (rehearsing || (probed != null && probed.probe() == null))
        && arguments != null
        && arguments[0] instanceof String type
        && arguments[1] != null) {
      return RecordedArray.of(
          type,
          arguments[1],
          rehearsing ? null : (Array) Proxies.forward(open(), method, arguments));
    } else if (released && checkout.physical() == null) {
      // Nobody would give back a connection that was taken now.
      if (name.equals("isClosed")) {
        return true;
      }
      throw new SQLException("The connection has gone back to its pool", "08003");
    }
    Object answer = checkout.answer(name, arguments);
    if (!Checkout.NEEDS_CONNECTION.equals(answer)) {
      return answer;
    }
    Connection connection = open();
    Action call = () -> Proxies.forward(connection, method, arguments);
    return switch (name) {
      case "prepareStatement", "prepareCall", "createStatement" ->
          statement(connection, method, arguments);
      case "commit", "close" -> endTransaction(call);
      case "setAutoCommit" ->
          Boolean.TRUE.equals(Objects.requireNonNull(arguments)[0])
              ? endTransaction(call)
              : call.run();
      case "rollback" -> rollBack(call, arguments == null);
      case "setSchema", "setTransactionIsolation" -> execute(Effect.SETS, call);
      case "setReadOnly" -> {
        call.run();
        checkout.noteReadOnly(Boolean.TRUE.equals(Objects.requireNonNull(arguments)[0]));
        yield null;
      }
      case "unwrap" -> unwrap(self, connection, method, arguments);
      case "getMetaData" -> ObservedChild.of(DatabaseMetaData.class, call.run(), this, null);
      default -> call.run();
    };
  }

  Effect effectOf(String sql) {
    return events.effectOf(sql);
  }

  boolean wantsWrittenValues() {
    return events.wantsWrittenValues();
  }

  @Nullable Object unwrap(
      Object wrapper, Object target, Method method, @Nullable Object @Nullable [] arguments)
      throws Throwable {
    if (arguments != null && arguments[0] instanceof Class<?> type && type.isInstance(wrapper)) {
      return wrapper;
    }
    escape();
    return Proxies.forward(target, method, arguments);
  }

  @Nullable Object execute(Effect effect, Action statement) throws Throwable {
    return execute(effect, null, statement);
  }

  /** With no list of its writes, a statement that writes may write anything. */
  @Nullable Object execute(Effect effect, @Nullable List<RowWrite> writes, Action statement)
      throws Throwable {
    boolean mayCommit = effect.alters() || (effect.writes() && open().getAutoCommit());
    if (effect.writes() || effect.sets()) {
      note(effect);
    }
    if (effect.writes()) {
      written.addAll(writes);
    }
    ConnectionEvents.Commit commit = mayCommit ? beginCommit() : null;
    try {
      return statement.run();
    } finally {
      lastExecution = Ticks.now();
      if (effect.locks()) {
        lastLock = lastExecution;
      }
      if (commit != null) {
        commit.ended(done.alters());
      }
      if ((mayCommit || effect.sets()) && isIdle()) {
        forgetTransaction();
      }
    }
  }

  void noteStreaming(ObservedStatement statement) {
    if (!streaming.contains(statement)) {
      streaming.add(statement);
    }
  }

  void noteClosed(ObservedStatement statement) {
    if (streaming.remove(statement)) {
      // Any of its fetches may have waited for a lock.
      lastLock = Ticks.now();
    }
  }

  private Object statement(
      Connection connection, Method method, @Nullable Object @Nullable [] arguments)
      throws Throwable {
    probed = null;
    Effect effect = Effect.READS;
    if (arguments != null && arguments[0] instanceof String sql) {
      probed = method.getName().equals("prepareStatement") ? ProbedSelect.preparing(sql) : null;
      effect = probed == null ? effectOf(sql) : effect;
    }
    if (arguments != null && Arrays.asList(arguments).contains(ResultSet.CONCUR_UPDATABLE)) {
      escape();
    }

    Statement statement =
        (Statement)
            Objects.requireNonNull(
                probed == null
                    ? Proxies.forward(connection, method, arguments)
                    : probed.prepare(
                        link(), connection, method, Objects.requireNonNull(arguments)));
    return Proxies.of(
        method.getReturnType(), new ObservedStatement(this, statement, effect, probed));
  }

  private void escape() {
    escaped = true;
    note(Effect.SETS);
  }

  private void note(Effect effect) {
    done = done.plus(effect);
    wrote |= effect.writes();
    ownTables = null;
    if (effect.sets()) {
      contextTouched = true;
      forgetContext();
    }
  }

  private @Nullable Object endTransaction(Action end) throws Throwable {
    boolean altered = done.alters();
    ConnectionEvents.Commit commit = done.writes() || escaped ? beginCommit() : null;
    boolean succeeded = false;
    try {
      Object result = end.run();
      succeeded = true;
      return result;
    } finally {
      if (succeeded || isIdle()) {
        forgetTransaction();
      }
      if (commit != null) {
        commit.ended(altered);
      }
    }
  }

  private ConnectionEvents.Commit beginCommit() {
    return events.commitBegins(escaped ? null : written.rows());
  }

  private @Nullable Object rollBack(Action rollback, boolean whole) throws Throwable {
    Object result = rollback.run();
    if (whole) {
      forgetTransaction();
    } else if (done.sets()) {
      forgetContext();
    }
    ownTables = null;
    return result;
  }

  private void forgetTransaction() {
    if (done.sets()) {
      // SET LOCAL ends here.
      forgetContext();
    }
    written = new WriteList();
    done = Effect.READS;
    ownTables = null;
    streaming.clear();
  }

  private void forgetContext() {
    probe = null;
    temporaryRelations = null;
  }

  private boolean isIdle() {
    try {
      return link().isIdle();
    } catch (SQLException closedOrForeign) {
      return false;
    }
  }
}
