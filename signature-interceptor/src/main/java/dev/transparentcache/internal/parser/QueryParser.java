package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.exact.ExactQuery;
import dev.transparentcache.internal.signature.Query;
import dev.transparentcache.internal.signature.Uncacheable;
import dev.transparentcache.internal.sql.Tokens;
import java.util.List;

/** The entry to this package. */
public final class QueryParser {
  public static final int MAX_LENGTH = 64 * 1024;

  @SuppressWarnings("StaticAssignmentOfThrowable") // it has no stack trace
  public static final Uncacheable TOO_LONG =
      new Uncacheable(
          "its text is longer than "
              + MAX_LENGTH
              + " characters; binding long lists as one array would help");

  private QueryParser() {}

  static Uncacheable unreadSyntax() {
    return new Uncacheable("it uses syntax that the analysis does not read");
  }

  /**
   * Throws {@link Uncacheable} for a statement that cannot be watched.
   *
   * @param readByPosition columns added at the end of the select list would go unnoticed
   */
  public static Query parse(String sql, Names names, boolean readByPosition) {
    try {
      Sources sources = new Sources();
      SelectReader reader = new SelectReader(sql, names, sources);
      Scope.Derived statement = reader.readStatement();
      Columns columns = statement.columns();
      columns.outputs().forEach(sources::read);
      return new Query(
          statement.rows(),
          sources.tables(),
          reader.page(readByPosition),
          reader.expressions().valueRules(),
          columns.open() ? List.of() : columns.outputs().stream().map(sources::originOf).toList(),
          ExactQuery.of(new Tokens(sql)));
    } catch (StackOverflowError e) {
      throw new Uncacheable("it nests too deeply");
    }
  }
}
