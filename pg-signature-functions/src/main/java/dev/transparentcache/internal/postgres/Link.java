package dev.transparentcache.internal.postgres;

import java.sql.Array;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import org.postgresql.jdbc.AutoSave;
import org.postgresql.jdbc.PgConnection;

/**
 * Runs the cache's own statements on a connection that may be in the middle of a user's
 * transaction, and leaves it as it was: no transaction begun or aborted, no lock kept.
 */
public final class Link {
  private static final String SAVE = "savepoint transparent_cache;";
  private static final String RESTORE =
      ";rollback to savepoint transparent_cache;release savepoint transparent_cache";

  /**
   * The longest that a statement of the cache's waits for an answer before its connection is
   * closed.
   */
  public static final int NETWORK_TIMEOUT_MILLIS = 5000;

  private static final int DDL_TIMEOUT_MILLIS = 60_000;
  private static final String READ_COMMITTED = " isolation level read committed";

  /** Lasts for the statements sent with it, and leaves the connection whole when it strikes. */
  private static final String TIMEOUT =
      "select pg_catalog.set_config('statement_timeout', '2s', true);";

  private final Connection connection;
  private final BaseConnection driver;
  private boolean forcesReadCommitted;
  private boolean callerWaits;
  private int answerMillis = NETWORK_TIMEOUT_MILLIS;

  /** Positive while {@link #select} runs. */
  private int selectSeconds;

  /** While {@link #selectSeveral} runs, the results so far. */
  private @Nullable List<ResultSet> results;

  /** Reads the results of several statements. */
  public interface Readers<T> {
    T read(List<ResultSet> results) throws SQLException;
  }

  /** Reads a whole result. */
  public interface Reader<T extends @Nullable Object> {
    T read(ResultSet rows) throws SQLException;
  }

  /** A value that {@code setObject} cannot bind. */
  public interface Parameter {
    void bind(PreparedStatement statement, int position) throws SQLException;
  }

  /** A way of preparing a statement. */
  public interface Preparer {
    PreparedStatement prepare(String sql) throws SQLException;
  }

  /** Fails unless pgjdbc is behind the connection. */
  public Link(Connection connection) throws SQLException {
    this.connection = connection;
    this.driver = connection.unwrap(BaseConnection.class);
  }

  /** On a connection of the application's, whose thread must not wait long for any statement. */
  public static Link ofCaller(Connection connection) throws SQLException {
    Link link = new Link(connection);
    link.callerWaits = true;
    return link;
  }

  public boolean isCallers() {
    return callerWaits;
  }

  /** Whether the server has no transaction open, whatever JDBC's auto-commit says. */
  public boolean isIdle() {
    return driver.getTransactionState() == TransactionState.IDLE;
  }

  /** Whether the connection can go on after a statement has failed. */
  private boolean survivesErrors() throws SQLException {
    return (driver.getAutoCommit() && isIdle()) || driver.getAutosave() != AutoSave.NEVER;
  }

  /** With {@code stringtype=unspecified} it does not, and a comparison may mean something else. */
  public boolean bindsTextAsVarchar() {
    return driver.getStringVarcharFlag();
  }

  /** Whether the driver is set to fetch a few rows at a time. */
  public boolean streamsRows() {
    return driver.getDefaultFetchSize() > 0;
  }

  /** A pool may not know yet. */
  public boolean isClosed() throws SQLException {
    return driver.isClosed();
  }

  public boolean hasFailed() {
    return driver.getTransactionState() == TransactionState.FAILED;
  }

  /**
   * For a connection whose default isolation is stricter. A session setting would not do: behind
   * PgBouncer it would reach other clients.
   */
  public void forceReadCommitted() {
    forcesReadCommitted = true;
  }

  /**
   * Prepares SQL that may be several statements. Under prepareThreshold=-1 the driver would
   * describe them beforehand, and mix up their results.
   */
  private PreparedStatement prepareSeveral(String sql, boolean keepsPlan, Preparer preparer)
      throws SQLException {
    Preparer chosen = keepsPlan ? preparer : text -> Reparsing.unprepared(text, preparer);
    if (!(driver instanceof PgConnection tunable)
        || (tunable.getPrepareThreshold() >= 0 && !tunable.getForceBinary())) {
      return chosen.prepare(sql);
    }
    int threshold = tunable.getPrepareThreshold();
    boolean forced = tunable.getForceBinary();
    tunable.setPrepareThreshold(1);
    tunable.setForceBinary(false);
    try {
      return chosen.prepare(sql);
    } finally {
      tunable.setPrepareThreshold(threshold);
      tunable.setForceBinary(forced);
    }
  }

  /**
   * Prepares the application's select with others before it, so that it fails after DDL only where
   * it would alone.
   */
  public PreparedStatement prepareSelects(String sql, boolean hasAddedColumns, Preparer preparer)
      throws SQLException {
    return prepareSeveral(sql, survivesErrors() ? reparses() : !hasAddedColumns, preparer);
  }

  /** Executes what {@link #prepareSelects} has returned. */
  public boolean executeSelects(PreparedStatement statement) throws SQLException {
    return reparses() ? Reparsing.execute(statement, driver) : statement.execute();
  }

  private boolean reparses() throws SQLException {
    return driver.getAutoCommit() && isIdle() && Reparsing.suits(connection, driver);
  }

  /** Closes the socket under a thread that waits on it. */
  public void abort() throws SQLException {
    driver.abort(Runnable::run);
  }

  /**
   * Runs statements that only read, or one that writes on an idle link; the last one that returns
   * rows is the result.
   */
  public <T extends @Nullable Object> T query(
      String sql, Reader<T> reader, @Nullable Object... values) throws SQLException {
    return ask(bounded(sql), reader, values);
  }

  /**
   * Runs one select over the application's tables, for at most so long. On an idle link it goes
   * alone, so that the driver prepares it again if DDL has changed the types of its result.
   */
  public <T> T select(
      String sql, int maxSeconds, Reader<T> reader, List<? extends @Nullable Object> values)
      throws SQLException {
    selectSeconds = maxSeconds;
    answerMillis = 1000 * maxSeconds + NETWORK_TIMEOUT_MILLIS;
    try {
      return ask(sql, reader, values.toArray());
    } finally {
      selectSeconds = 0;
      answerMillis = NETWORK_TIMEOUT_MILLIS;
    }
  }

  /** As {@link #select}, for several in one round trip. */
  public <T> T selectSeveral(
      String sql, int maxSeconds, Readers<T> reader, List<? extends @Nullable Object> values)
      throws SQLException {
    List<ResultSet> all = new ArrayList<>();
    results = all;
    try {
      return select(sql, maxSeconds, last -> reader.read(all), values);
    } finally {
      results = null;
    }
  }

  /** As {@link #query}, for a statement that the server has nothing to wait for. */
  <T extends @Nullable Object> T ask(String sql, Reader<T> reader, @Nullable Object... values)
      throws SQLException {
    if (isIdle()) {
      // The driver may end an implicit transaction between two statements, and a local setting with
      // it.
      return forcesReadCommitted
          ? inTransaction(READ_COMMITTED + ", read only;" + sql, reader, values)
          : selectSeconds == 0 && sql.contains(";")
              ? inTransaction(";" + sql, reader, values)
              : alone(sql, reader, values);
    }
    if (hasFailed()) {
      throw new SQLException("The transaction has failed", "25P02");
    }
    try {
      return run(SAVE + sql + "\n" + RESTORE, reader, values);
    } catch (SQLException e) {
      if (hasFailed()) {
        cleanUp(RESTORE, e);
      }
      throw e;
    }
  }

  /** Runs statements that write, as one transaction of their own. */
  <T extends @Nullable Object> T write(String sql, Reader<T> reader, @Nullable Object... values)
      throws SQLException {
    return change(", read write", sql, reader, values);
  }

  /** As {@link #write}, but it does not override a read-only default. */
  <T extends @Nullable Object> T define(String sql, Reader<T> reader, @Nullable Object... values)
      throws SQLException {
    // A migration makes a function anew for each watched table.
    answerMillis = callerWaits ? NETWORK_TIMEOUT_MILLIS : DDL_TIMEOUT_MILLIS;
    try {
      return change("", sql, reader, values);
    } finally {
      answerMillis = NETWORK_TIMEOUT_MILLIS;
    }
  }

  private <T extends @Nullable Object> T change(
      String mode, String sql, Reader<T> reader, @Nullable Object[] values) throws SQLException {
    if (!isIdle()) {
      throw new SQLException("A transaction is open", "25001");
    }
    return inTransaction(
        READ_COMMITTED + mode + ";set local synchronous_commit = off;" + bounded(sql),
        reader,
        values);
  }

  private String bounded(String sql) {
    return callerWaits ? TIMEOUT + sql : sql;
  }

  private <T extends @Nullable Object> T inTransaction(
      String modeAndSql, Reader<T> reader, @Nullable Object[] values) throws SQLException {
    try {
      return alone("begin" + modeAndSql + "\n;commit", reader, values);
    } catch (SQLException e) {
      if (!isIdle()) {
        cleanUp("rollback", e);
      }
      throw e;
    }
  }

  private <T extends @Nullable Object> T alone(
      String sql, Reader<T> reader, @Nullable Object[] values) throws SQLException {
    // On the driver, so that a pool's idea of the connection stays as it is.
    boolean autoCommit = driver.getAutoCommit();
    if (autoCommit) {
      return run(sql, reader, values);
    }
    driver.setAutoCommit(true);
    try {
      return run(sql, reader, values);
    } finally {
      if (!driver.isClosed()) {
        driver.setAutoCommit(false);
      }
    }
  }

  private <T extends @Nullable Object> T run(
      String sql, Reader<T> reader, @Nullable Object[] values) throws SQLException {
    boolean severalSelects = selectSeconds > 0 && (results != null || !isIdle());
    boolean reparses = severalSelects && Reparsing.suits(connection, driver);
    int patience = driver.getNetworkTimeout();
    driver.setNetworkTimeout(Runnable::run, answerMillis);
    // Through the pool's wrapper, so that the pool learns of a broken connection.
    try (PreparedStatement statement =
        prepareSeveral(sql, reparses || !severalSelects, connection::prepareStatement)) {
      statement.setFetchSize(0);
      if (selectSeconds > 0) {
        statement.setQueryTimeout(selectSeconds);
      }
      for (int i = 0; i < values.length; i++) {
        if (values[i] instanceof Parameter parameter) {
          parameter.bind(statement, i + 1);
        } else {
          statement.setObject(i + 1, values[i]);
        }
      }
      ResultSet last = null;
      for (boolean rows = reparses ? Reparsing.execute(statement, driver) : statement.execute();
          rows || statement.getUpdateCount() != -1;
          rows = statement.getMoreResults(Statement.KEEP_CURRENT_RESULT)) {
        if (rows) {
          last = statement.getResultSet();
          if (results != null) {
            results.add(last);
          }
        }
      }
      return reader.read(Objects.requireNonNull(last));
    } catch (Error e) {
      // The driver may have stopped in the middle of a message, and would give the rest to the next
      // user.
      abort();
      throw e;
    } finally {
      if (!driver.isClosed()) {
        driver.setNetworkTimeout(Runnable::run, patience);
      }
    }
  }

  private void cleanUp(String sql, SQLException cause) {
    try (PreparedStatement statement = prepareSeveral(sql, false, driver::prepareStatement)) {
      statement.execute();
    } catch (SQLException e) {
      cause.addSuppressed(e);
    }
  }

  /** The elements of an array column, or null. */
  public static Object @Nullable [] array(ResultSet rows, int column) throws SQLException {
    Array array = rows.getArray(column);
    return array == null ? null : (Object[]) array.getArray();
  }

  static List<String> strings(ResultSet rows, int column) throws SQLException {
    return Arrays.stream(Objects.requireNonNull(array(rows, column)))
        .map(String.class::cast)
        .toList();
  }

  static Set<String> firstColumn(ResultSet rows) throws SQLException {
    Set<String> values = new HashSet<>();
    while (rows.next()) {
      values.add(rows.getString(1));
    }
    return values;
  }
}
