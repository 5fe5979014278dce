package dev.transparentcache.internal.parser;

import dev.transparentcache.internal.signature.Page;
import dev.transparentcache.internal.signature.Query;
import dev.transparentcache.internal.signature.Uncacheable;
import java.util.Set;
import org.jspecify.annotations.Nullable;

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
   * How the result is consumed.
   *
   * @param byPosition columns added at the end of the select list would go unnoticed
   * @param onlyColumns if not null, other columns in the select list are not kept
   */
  public record Use(boolean byPosition, @Nullable Set<String> onlyColumns) {}

  /** Throws {@link Uncacheable} for a statement that cannot be watched. */
  public static Query parse(String sql, Names names, Use use) {
    try {
      Sources sources = new Sources();
      SelectReader reader = new SelectReader(sql, names, sources);
      Scope.Derived statement = reader.readStatement();
      Set<String> only = use.onlyColumns();
      statement.columns().outputs().stream()
          .filter(
              output ->
                  only == null
                      || output.field() == null
                      || only.contains(output.name())
                      || only.contains(output.field().column().name()))
          .forEach(sources::read);
      Page page = only == null ? reader.page(use.byPosition()) : null;
      return new Query(statement.rows(), sources.tables(), page, reader.expressions().valueRules());
    } catch (StackOverflowError e) {
      throw new Uncacheable("it nests too deeply");
    }
  }
}
