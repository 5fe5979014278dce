package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.postgres.Link;
import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One select whose rows may be cached. It checks that the SQL and values sent are those that were
 * analysed, and puts a {@link SessionProbe} before the select, in the same round trip.
 */
public final class ProbedSelect {
  private static final Set<String> LIMIT_WORDS =
      Set.of("offset", "rows", "fetch", "first", "next", "only", "limit");

  /** Hibernate hands the inspector and the connection nothing but the SQL. */
  private static final ThreadLocal<@Nullable ProbedSelect> PREPARING = new ThreadLocal<>();

  private final String expectedSql;
  private final String extendedSql;
  private final boolean limitFollows;
  private final BindRecorder binds;
  private final Recorder recorder;
  private @Nullable String finalSql;
  private boolean rewritten;
  private boolean extended;
  private boolean rewinds;
  private long nanos;
  private @Nullable SessionProbe probe;

  /** Gets the rows, and returns what Hibernate reads. */
  public interface Recorder {
    ResultSet record(ResultSet rows, boolean hasAddedColumns);
  }

  /**
   * For a select that is known only to read.
   *
   * @param extendedSql the select with the columns added that the cache needs, if any
   * @param limitFollows Hibernate appends a limit clause, as it does to native queries
   */
  public ProbedSelect(
      String expectedSql,
      String extendedSql,
      int parameters,
      boolean limitFollows,
      Recorder recorder) {
    this.expectedSql = expectedSql;
    this.extendedSql = extendedSql;
    this.limitFollows = limitFollows;
    this.binds = new BindRecorder(parameters);
    this.recorder = recorder;
  }

  public PreparedStatement prepareBy(Link.Preparer preparer, String sql) throws SQLException {
    PREPARING.set(this);
    try {
      return preparer.prepare(sql);
    } finally {
      PREPARING.set(null);
    }
  }

  /** Asks for a result that can be read twice. Call it before the select is prepared. */
  public void rewind() {
    rewinds = true;
  }

  /** Whether the inspector leaves the select as it is, comments aside. */
  public static boolean passes(String sql, UnaryOperator<String> inspector) {
    String sent = inspector.apply(sql);
    return sent.equals(sql) || differsHarmlessly(sql, sent, false);
  }

  /** An inspector changed the statement. It might do otherwise next time, and a hit skips it. */
  public boolean wasRewritten() {
    return rewritten;
  }

  /** Null until the select has run. */
  public @Nullable SessionProbe probe() {
    return probe;
  }

  /** How long its round trip took. */
  public long nanos() {
    return nanos;
  }

  /** What was bound, or null if some of it cannot be kept. */
  public Object @Nullable [] values() {
    return binds.values();
  }

  static void showFinalSql(String sql) {
    ProbedSelect select = PREPARING.get();
    if (select != null) {
      select.rewritten =
          !sql.equals(select.expectedSql)
              && !differsHarmlessly(select.expectedSql, sql, select.limitFollows);
      select.finalSql = select.rewritten ? null : sql;
    }
  }

  /** The select that this thread is preparing, if the inspector has passed this SQL for it. */
  static @Nullable ProbedSelect preparing(String sql) {
    ProbedSelect select = PREPARING.get();
    return select != null && sql.equals(select.finalSql) ? select : null;
  }

  /** Makes Hibernate's call of {@code prepareStatement}, with the probe before its SQL. */
  PreparedStatement prepare(
      Link link, Connection connection, Method method, @Nullable Object[] arguments)
      throws SQLException {
    boolean scrolls = rewinds && !link.streamsRows();
    return link.prepareSelects(
        withProbe((String) Objects.requireNonNull(arguments[0])),
        addsColumns(),
        sql -> {
          arguments[0] = sql;
          return scrolls
              ? connection.prepareStatement(
                  sql, ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_READ_ONLY)
              : (PreparedStatement)
                  ObservedConnection.Action.sql(
                      () -> Proxies.forward(connection, method, arguments));
        });
  }

  private String withProbe(String sql) {
    int start = sql.lastIndexOf(expectedSql);
    extended = start >= 0 || !addsColumns();
    boolean unchanged = start < 0 || !addsColumns();
    return SessionProbe.SQL
        + ";"
        + (unchanged
            ? sql
            : sql.substring(0, start) + extendedSql + sql.substring(start + expectedSql.length()));
  }

  private boolean addsColumns() {
    return !extendedSql.equals(expectedSql);
  }

  BindRecorder binds() {
    return binds;
  }

  ResultSet executeQuery(PreparedStatement statement, Link link) throws SQLException {
    long start = Ticks.now();
    link.executeSelects(statement);
    nanos = Ticks.now() - start;
    SessionProbe taken = SessionProbe.read(statement.getResultSet());
    if (!statement.getMoreResults()) {
      throw new SQLException("No results were returned by the query.", "02000");
    }
    probe = taken;
    return recorder.record(statement.getResultSet(), extended);
  }

  private static boolean differsHarmlessly(String expectedSql, String sql, boolean limitFollows) {
    Tokens expected = new Tokens(expectedSql);
    Tokens actual = new Tokens(sql);
    for (int i = 0; i < Math.max(actual.size(), expected.size()); i++) {
      Token token = actual.get(i);
      boolean harmless =
          i < expected.size()
              ? sql.substring(token.start(), token.end())
                  .equals(expectedSql.substring(expected.get(i).start(), expected.get(i).end()))
              : limitFollows
                  && (token.isAnyOf(LIMIT_WORDS) || token.kind() == Token.Kind.PARAMETER);
      if (!harmless) {
        return false;
      }
    }
    return true;
  }
}
