package dev.transparentcache.internal.exact;

import dev.transparentcache.internal.sql.Tokens;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One SELECT as it was written. A signature may be wider than its statement; this never is, so it
 * can show that one result holds another. It needs no catalog.
 *
 * @param filters the conjuncts of WHERE
 * @param having the conjuncts of HAVING
 * @param rowLimit LIMIT, OFFSET and FETCH with their keywords; no parts if there are none
 */
public record ExactQuery(
    boolean distinct,
    List<Clause> outputs,
    List<Table> tables,
    List<Clause> filters,
    List<Clause> groups,
    List<Clause> having,
    List<Clause> order,
    Clause rowLimit) {

  /**
   * An item of FROM, joined to all before it.
   *
   * @param name the parts of its qualified name; none for a subquery or a bracketed join
   * @param optional it is left-joined
   * @param on the conjuncts of ON
   */
  public record Table(List<String> name, boolean optional, List<Clause> on) {}

  /** Null for a statement that has no such form, such as a union or a right join. */
  public static @Nullable ExactQuery of(Tokens tokens) {
    return ExactReader.read(tokens);
  }
}
