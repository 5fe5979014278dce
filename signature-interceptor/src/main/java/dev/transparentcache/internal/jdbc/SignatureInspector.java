package dev.transparentcache.internal.jdbc;

import dev.transparentcache.internal.postgres.SessionProbe;
import dev.transparentcache.internal.sql.Token;
import dev.transparentcache.internal.sql.Tokens;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Set;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.jspecify.annotations.Nullable;

/**
 * The last inspector of one select whose result may be cached. It runs at the JDBC boundary, after
 * the application's own, so no session option can replace it.
 *
 * <p>It checks that the SQL and values sent are those that were analysed, and puts a {@link
 * SessionProbe} before the select, in the same round trip.
 */
public final class SignatureInspector implements StatementInspector {
  private static final long serialVersionUID = 1;
  private static final Set<String> LIMIT_WORDS =
      Set.of("offset", "rows", "fetch", "first", "next", "only", "limit");

  private final String expectedSql;
  private final String extendedSql;
  private final boolean limitFollows;
  private final boolean vetted;
  private final transient BindRecorder binds;

  private boolean rewritten;
  private boolean extended;
  private transient @Nullable SessionProbe probe;
  private transient @Nullable ResultSet rows;

  /**
   * Prepares to inspect one select.
   *
   * @param extendedSql the select with the columns added that the cache needs, if any
   * @param limitFollows Hibernate appends a limit clause, as it does to native queries
   * @param vetted the analysis has shown that the select only reads
   */
  public SignatureInspector(
      String expectedSql,
      String extendedSql,
      int parameters,
      boolean limitFollows,
      boolean vetted) {
    this.vetted = vetted;
    this.expectedSql = expectedSql;
    this.extendedSql = extendedSql;
    this.limitFollows = limitFollows;
    this.binds = new BindRecorder(parameters);
  }

  @Override
  public String inspect(String sql) {
    rewritten = !sql.equals(expectedSql) && !differsHarmlessly(sql);
    if (rewritten) {
      return sql;
    }
    int start = sql.lastIndexOf(expectedSql);
    extended = start >= 0 || extendedSql.equals(expectedSql);
    boolean unchanged = start < 0 || extendedSql.equals(expectedSql);
    return SessionProbe.SQL
        + ";"
        + (unchanged
            ? sql
            : sql.substring(0, start) + extendedSql + sql.substring(start + expectedSql.length()));
  }

  /**
   * Another inspector changed the statement. It might do otherwise next time, and a hit skips it.
   */
  public boolean wasRewritten() {
    return rewritten;
  }

  /** Whether the result has the added columns. */
  public boolean wasExtended() {
    return extended;
  }

  /** Null until the select has run. */
  public @Nullable SessionProbe probe() {
    return probe;
  }

  public @Nullable ResultSet rows() {
    return rows;
  }

  /** What was bound, or null if some of it cannot be kept. */
  public Object @Nullable [] values() {
    return binds.values();
  }

  boolean isVetted() {
    return vetted;
  }

  BindRecorder binds() {
    return binds;
  }

  ResultSet executeQuery(PreparedStatement statement) throws SQLException {
    statement.execute();
    SessionProbe taken = SessionProbe.read(statement.getResultSet());
    if (!statement.getMoreResults()) {
      throw new SQLException("No results were returned by the query.", "02000");
    }
    ResultSet result = statement.getResultSet();
    probe = taken;
    rows = result;
    return result;
  }

  private boolean differsHarmlessly(String sql) {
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
